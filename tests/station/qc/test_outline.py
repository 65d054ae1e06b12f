import math

import numpy as np
import pytest

from station.colour.difference import FORMULAS
from station.qc import judge_many
from station.qc.outline import FARTHEST, component_limits, tolerance_outline
from tests.station.qc.samples import standard_of


def test_cmc_semi_axes_of_the_worked_example():
    standard = standard_of(tolerance="cmc:1")
    assert tolerance_outline(standard).lightness == pytest.approx((-2 * 1.0883, 2 * 1.0883), abs=3e-4)
    assert component_limits(standard, "dc").high == pytest.approx(2.2004, abs=2e-4)
    assert component_limits(standard, "dh").low == pytest.approx(-1.1126, abs=1e-3)


@pytest.mark.parametrize("formula", FORMULAS)
def test_the_outline_parts_what_passes_from_what_fails(formula):
    standard = standard_of(tolerance=f"{formula}:2", da="-1:3")
    edge = np.insert(tolerance_outline(standard).polygon, 0, 0, axis=1)
    assert judge_many(standard, standard.lab + 0.99 * edge, standard.colour).passed.all()
    assert not judge_many(standard, standard.lab + 1.02 * edge, standard.colour).passed.any()


def test_the_cut_narrows_with_lightness_and_for_the_warning_band():
    standard = standard_of(tolerance="de76:5")
    assert np.hypot(*tolerance_outline(standard, delta_l=3).polygon.T) == pytest.approx(4, abs=1e-4)
    assert np.hypot(*tolerance_outline(standard, warning=True).polygon.T) == pytest.approx(4, abs=1e-4)
    assert len(tolerance_outline(standard, delta_l=6).polygon) == 0


def test_a_box_beside_the_standard_and_open_sides():
    polygon, lightness = tolerance_outline(standard_of(tolerance="none", da="1:2", db="-3:", dl=":0.5"))
    assert [*polygon.min(axis=0), polygon[:, 0].max()] == pytest.approx([1, -3, 2], abs=1e-4)
    assert polygon[:, 1].max() > FARTHEST / 2
    assert lightness == (-math.inf, 0.5)


def test_rules_that_exclude_each_other_leave_nothing():
    assert len(tolerance_outline(standard_of(dl="2:3")).polygon) == 0
