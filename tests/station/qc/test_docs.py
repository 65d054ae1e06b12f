import doctest

import station.qc
from tests.support import PROJECT

PAGE = PROJECT / "docs" / "python-qc.md"


def test_the_examples_run():
    result = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert (result.failed, result.attempted > 0) == (0, True)


def test_every_public_name_is_on_the_page():
    text = PAGE.read_text(encoding="utf-8")
    assert [name for name in station.qc.__all__ if name not in text] == []
