import doctest

from station import formats
from station.formats import limits
from tests.support import PROJECT

PYTHON_PAGE = PROJECT / "docs/python-formats.md"


def test_the_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = doctest.testfile(str(PYTHON_PAGE), module_relative=False, encoding="utf-8")
    assert (result.failed, result.attempted > 10) == (0, True)


def test_every_public_name_is_documented():
    page = PYTHON_PAGE.read_text(encoding="utf-8")
    assert [name for name in formats.__all__ if f"`{name}`" not in page] == []


def test_every_limit_is_documented():
    table = (PROJECT / "docs/files.md").read_text(encoding="utf-8").partition("## Limits")[2]
    values = {name: value for name, value in vars(limits).items() if name.startswith("MAX_")}
    for name, value in values.items():
        assert (f"{value // limits.MEGABYTE:,} MB" if name.endswith("BYTES") else f"{value:,}") in table
