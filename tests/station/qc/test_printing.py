import numpy as np
import pytest

from station.colour import Colour
from station.qc import QcError, judge
from station.qc.figures import trade_figures
from station.qc.printing.density import densities
from station.qc.printing.paper import corrected_for_paper, opacity
from station.qc.printing.strip import Patch, StripLimits, judge_strip
from station.qc.printing.tone import murray_davies, spot_colour_tone_value
from tests.station.qc.samples import BLUE, CYAN, D50, NM, PAPER, film, flat, lab, standard_of, tint

YELLOW = Colour.from_spectrum(NM, 0.05 + 0.8 / (1 + np.exp(-(NM - 510) / 10)))


def test_density_worked_examples():
    assert list(densities(BLUE).values()) == pytest.approx([0.8673, 0.3595, 0.2273, 0.5529], abs=2e-4)
    assert densities(BLUE, "E")["yellow"] == pytest.approx(0.2230, abs=1e-4)
    assert [densities(YELLOW, status)["yellow"] for status in "TE"] == pytest.approx(
        [1.0319, 1.2569], abs=1e-4
    )
    assert densities(flat(-0.001))["black"] == 4


def test_tone_worked_examples():
    assert murray_davies(0.5, 1.45, 0.07) == pytest.approx(65.58, abs=0.005)
    assert spot_colour_tone_value((75, -16, -27), (55, -37, -50), (95, 1, -4)) == pytest.approx(
        49.46, abs=0.005
    )
    with pytest.raises(QcError, match="swapped"):
        murray_davies(0.5, 0.07, 1.45)
    with pytest.raises(QcError, match="same as the paper"):
        spot_colour_tone_value((75, 0, 0), (95, 1, -4), (95, 1, -4))


def test_paper_worked_examples():
    aims = corrected_for_paper(
        [(55, -37, -50), (95, 1, -4), (9, 0, 0)], (95, 1, -4), (93, 0, 2), (9, 0, 0), D50
    )
    assert aims == pytest.approx(np.array([(53.763, -36.773, -43.838), (93, 0, 2), (9, 0, 0)]), abs=1e-3)
    assert opacity(78.2, 85) == pytest.approx(92)
    with pytest.raises(QcError, match="swapped"):
        opacity(85, 78.2)


def test_delta_ch_worked_example_needs_no_spectrum():
    figures = trade_figures(standard_of((60, 0.5, -2), trade="print"), lab(61, 1.7, -0.4))
    assert [(figure.label, figure.text) for figure in figures] == [("ΔCh", "2.00")]


@pytest.mark.parametrize(
    ("aim", "ink", "sample", "advice"),
    [
        (CYAN, None, film(0.9), ["needs more cyan"]),
        (CYAN, "cyan", film(1.1), ["needs less cyan"]),
        (CYAN, "Sky 12", film(0.9), ["needs more Sky 12"]),
        (CYAN, None, film(1.01), []),
        (flat(0.02), None, flat(0.025), ["needs more black"]),
    ],
)
def test_density_advises_on_one_ink(aim, ink, sample, advice):
    figures = trade_figures(standard_of(aim, trade="print", ink=ink), sample)
    assert [figure.note for figure in figures if figure.note] == advice


def strip(*colours):
    standards = (
        standard_of(PAPER, "Paper", trade="print", tone=0),
        standard_of(CYAN, "Cyan", trade="print", ink="cyan", tone=100),
        standard_of(tint(0.64), "Cyan 50", trade="print", ink="Cyan", tone=50, tolerance="de2000:5"),
    )
    return [
        Patch(each, colour, judge(each, [colour])) for each, colour in zip(standards, colours, strict=False)
    ]


def test_a_strip_finds_the_tone_of_its_tints():
    result = judge_strip(strip(PAPER, CYAN, tint(0.69)), StripLimits(tone=4))
    patch = result.patches[2]
    assert (patch.tone.value, patch.tone.increase, patch.tone_departure) == pytest.approx((69, 19, 5))
    assert (result.outcome, result.reasons) == ("fail", ("Cyan 50 tone +5.00, limit +4.00",))


def test_a_strip_fails_on_its_mean_its_maximum_or_any_patch():
    patches = strip(PAPER, CYAN, tint(0.69))
    worst = patches[2].verdict.delta_e
    result = judge_strip(patches, StripLimits())
    assert (result.outcome, result.mean, result.maximum) == (
        "pass",
        pytest.approx(worst / 3),
        pytest.approx(worst),
    )
    assert judge_strip(patches, StripLimits(mean=worst / 4, maximum=9)).reasons[0].startswith("mean ΔE00")
    assert judge_strip(patches, StripLimits(mean=9, maximum=worst / 2)).reasons[0].startswith("maximum ΔE00")
    assert judge_strip(strip(PAPER, PAPER, PAPER), StripLimits()).reasons[0].startswith("Cyan: ΔE00")
    with pytest.raises(QcError, match="needs a tint"):
        StripLimits(tone=4).check_against([patch.standard for patch in strip(PAPER, CYAN)])
