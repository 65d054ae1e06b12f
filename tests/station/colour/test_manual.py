import doctest
import importlib
import pkgutil
import re

import station.colour
from station.colour.difference import FORMULAS
from station.colour.spaces import SPACES
from tests.station.colour.profiles import profile_path
from tests.support import PROJECT

PYTHON_PAGE = PROJECT / "docs" / "python-colour.md"


def test_the_python_examples_run():
    outcome = doctest.testfile(
        str(PYTHON_PAGE),
        module_relative=False,
        globs={"press_profile": profile_path("default_cmyk.icc")},
        optionflags=doctest.ELLIPSIS,
        encoding="utf-8",
    )
    assert outcome.attempted > 30
    assert outcome.failed == 0


def test_the_page_lists_exactly_the_public_names():
    rows = re.findall(r"^\| `(station\S+)` \|(.*)", PYTHON_PAGE.read_text(encoding="utf-8"), re.MULTILINE)
    submodules = [each.name for each in pkgutil.iter_modules(station.colour.__path__, "station.colour.")]
    modules = map(importlib.import_module, ["station.colour", *submodules])
    public = {module.__name__: set(module.__all__) for module in modules if hasattr(module, "__all__")}
    assert {module: set(re.findall(r"`(\w+)`", names)) for module, names in rows} == public


def test_the_reference_page_has_every_space_and_formula():
    page = (PROJECT / "docs" / "colour-spaces.md").read_text(encoding="utf-8")
    assert [key for key in (*SPACES, *FORMULAS) if f"`{key}`" not in page] == []
