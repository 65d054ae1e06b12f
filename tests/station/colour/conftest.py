import warnings

import numpy as np
import pytest

from tests import support


@pytest.fixture(scope="session")
def science():
    """colour-science, the independent second opinion."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        colour = support.module("colour")
    with colour.utilities.suppress_warnings(colour_runtime_warnings=True, colour_usage_warnings=True):
        yield colour


@pytest.fixture(scope="session")
def checker(science):
    """The 24 spectra of a ColorChecker, 380 to 780 nm at 5 nm."""
    return np.array([each.values for each in science.SDS_COLOURCHECKERS["ColorChecker N Ohta"].values()])


@pytest.fixture
def random():
    return np.random.default_rng(1931)
