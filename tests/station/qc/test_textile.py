import re

import numpy as np
import pytest

from station.colour import Colour
from station.qc import judge
from station.qc.figures import trade_figures
from station.qc.textile.grey_scales import change_rating, staining_rating
from station.qc.textile.shade_numbers import OFF_SCALE, ShadeBoxes
from station.qc.textile.strength import relative_strength
from station.qc.textile.whiteness import cie_whiteness, yellowness
from tests import support
from tests.station.qc.samples import BLUE, BLUE_BATCH, D65, RED, flat, lab, metamer, standard_of


def figures_of(standard, colour):
    return {figure.key: figure for figure in trade_figures(standard, colour)}


def test_cmc_components_worked_example():
    figures = figures_of(standard_of(trade="textile", tolerance="cmc:2"), lab(51, 31.5, 19))
    values = [figures[key].value for key in ("cmc_l", "cmc_c", "cmc_h", "cmc_over_cf")]
    assert values == pytest.approx([0.4594, 0.3322, -1.4811, 1.5859 / 2], abs=1e-4)


def test_datacolors_own_cmc_results():
    text = support.shared_file("samples/qtx/datacolor600_with_cmc_results.qtx").read_text("latin-1")

    def fields(name):
        return [value.strip(" ,") for value in re.findall(rf"^{name}=(.*)$", text, re.MULTILINE)]

    aim, *batches = (
        Colour.from_spectrum(range(360, 701, 10), np.array(values.split(","), dtype=float) / 100)
        for values in fields("(?:STD|BAT)_R")
    )
    standard = standard_of(aim, trade="textile")
    assert len(batches) == 2
    for index, batch in enumerate(batches):
        verdict, figures = judge(standard, [batch]), figures_of(standard, batch)
        ours = [verdict.delta_e, *(figures[key].value for key in ("cmc_l", "cmc_c", "cmc_h"))]
        theirs = [float(fields(f"CMC_D{part}")[index]) for part in "ELCH"]
        assert ours == pytest.approx(theirs, abs=0.02)
        assert verdict.outcome == fields("CMC_PFDesc")[index].lower()


@pytest.mark.parametrize(
    ("rate", "before", "after", "step", "decimal", "difference"),
    [
        (change_rating, (40, 5, -35), (42.5, 3, -31), "3", 3.130, 3.1784),
        (change_rating, RED, (51, 31.5, 19), "4", 3.924, 1.8289),
        (change_rating, RED, RED, "5", 5, 0),
        (change_rating, (50, 0, 0), (90, 0, 0), "1", 1, 40),
        (staining_rating, (94, 0, 2), (88, 6, -1), "3-4", 3.427, 6.3167),
        (staining_rating, (94, 0, 2), (92.5, 1, 1), "4-5", 4.656, 1.4959),
        (staining_rating, (94, 0, 2), (94, 0, 2), "5", 5, 0),
    ],
)
def test_grey_scale_worked_examples(rate, before, after, step, decimal, difference):
    rating = rate(before, after)
    assert (rating.step, rating.decimal) == (step, pytest.approx(decimal, abs=5e-4))
    assert rating.difference == pytest.approx(difference, abs=1e-4)


def test_the_grey_chips_get_their_own_steps():
    steps = [
        change_rating((41, 0, 0), (41 + chip, 0, 0)).step
        for chip in (0.8, 1.7, 2.5, 3.4, 4.8, 6.8, 9.6, 13.6)
    ]
    assert steps == ["4-5", "4", "3-4", "3", "2-3", "2", "1-2", "1"]


def test_strength_worked_example():
    strength = relative_strength(BLUE, BLUE_BATCH, D65)
    assert (strength.wavelength, strength.standard_ks, strength.batch_ks) == pytest.approx(
        (600, 4.05, 4.3927), abs=1e-4
    )
    assert (strength.single, strength.summed) == pytest.approx((108.46, 108.10), abs=0.005)
    # The example weights by plain 10 nm samples, we by ASTM E2022 weights.
    assert strength.weighted == pytest.approx(103.81, abs=0.03)


def test_a_fluorescent_batch_has_no_strength_rather_than_a_wrong_one():
    figure = figures_of(standard_of(BLUE, trade="textile"), flat(1.2))["strength"]
    assert (figure.value, figure.note) == (None, "needs reflectance between 0 and 1")


def test_shade_number_worked_example_and_walls():
    deltas = np.array([(0.9, -0.2, -0.8), (0.25, -0.25, 0.24), (2.3, 0, 0)])
    boxes = ShadeBoxes("lab", (0.5, 0.5, 0.5))
    assert boxes.numbers(np.array(RED), RED + deltas) == ["753", "655", OFF_SCALE]


def test_three_shade_boxes_span_the_tolerance():
    boxes = ShadeBoxes.around(standard_of(trade="textile"))
    assert (boxes.axes, boxes.widths) == ("lch", (1.45, 1.47, 0.74))
    assert ShadeBoxes.around(standard_of((50, 1, 1))) == ShadeBoxes("lab", (1, 1, 1))


def test_whiteness_and_yellowness_worked_examples():
    white = cie_whiteness((84, 88, 104), 10)
    assert (white.whiteness, white.tint, white.most) == pytest.approx((116.25, 0.63, 160), abs=0.01)
    assert white.valid
    assert yellowness((80, 85, 82), D65) == pytest.approx(11.553, abs=5e-4)


def test_whites_get_whiteness_with_its_validity_and_dyeings_get_strength():
    white = standard_of(flat(0.88), trade="textile")
    assert figures_of(white, flat(0.88))["whiteness"].text == "88.0"
    assert figures_of(white, BLUE)["whiteness"].note.startswith("not valid")
    assert "strength" not in figures_of(white, flat(0.88))
    assert "whiteness" not in figures_of(standard_of(BLUE, trade="textile"), BLUE)
    assert trade_figures(standard_of(BLUE), BLUE) == ()


def test_a_metameric_match_is_pointed_out_where_no_rule_would_catch_it():
    def leading(colour, **settings):
        return trade_figures(standard_of(BLUE, trade="textile", **settings), colour)[0]

    assert judge(standard_of(BLUE, trade="textile"), [metamer()]).outcome == "pass"
    assert leading(metamer()).note.startswith("would fail under")
    assert leading(metamer(), also="A,F11").key == leading(BLUE).key == leading(BLUE_BATCH).key == "strength"
