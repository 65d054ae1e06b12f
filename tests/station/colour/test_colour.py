import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from station.colour import Colour, ColourError, Conditions, Viewing
from station.colour.swatch import Swatch, swatch

TENS = range(400, 701, 10)
D50, D65 = Viewing("D50", 2), Viewing()
BOOTH = Viewing.custom("Booth 2", TENS, np.linspace(50, 120, 31))


def flat(level, conditions=None):
    return Colour.from_spectrum(TENS, [level] * 31, conditions or Conditions())


@pytest.mark.parametrize(
    ("typed", "name"),
    {
        "tl84": "F11",
        "CWF": "F2",
        "FL11": "F11",
        "F02": "F2",
        "F10": "F10",
        " d65 ": "D65",
        "led b3": "LED-B3",
        "9300 K": "D9300K",
        "d9300": "D9300K",
        "2700K": "P2700K",
        "bb6500k": "P6500K",
    }.items(),
)
def test_illuminants_have_one_spelling(typed, name):
    assert Viewing(typed, 2) == Viewing(name, 2)
    assert Viewing(typed, 2).label == f"{name}/2°"


@pytest.mark.parametrize("arguments", [("F13",), ("",), ("D2000K",), ("P100K",), ("D65", 5), ("D65", None)])
def test_unknown_viewings_are_refused(arguments):
    with pytest.raises(ColourError):
        Viewing(*arguments)


def test_a_booth_named_like_a_standard_illuminant_is_not_taken_for_it():
    booth = Viewing.custom("D65", TENS, np.ones(31))
    assert booth != D65
    assert booth.label == "D65 (measured)/10°"


@pytest.mark.parametrize("power", [np.zeros(31), np.ones(30), np.full(31, np.nan), -np.ones(31)])
def test_a_booth_needs_light(power):
    with pytest.raises(ColourError, match="Booth"):
        Viewing.custom("Booth", TENS, power)


@pytest.mark.parametrize(
    "colour",
    [
        flat(0.1 + 0.2, Conditions("d/8", "SCI")),
        Colour.from_lab([50, 0, -1 / 3], BOOTH),
        Colour.from_xyz([1, 2, 3], D50, white=[90, 100, 110]),
    ],
)
def test_a_colour_survives_json(colour):
    again = Colour.from_dict(json.loads(json.dumps(colour.to_dict())))
    assert again == colour
    assert hash(again) == hash(colour)
    assert again != flat(0.5)


def test_without_a_spectrum_another_viewing_is_refused():
    colour = Colour.from_lab([50, 10, 10], D50)
    assert colour.lab(D50).tolist() == [50, 10, 10]
    for other in (Viewing("D50", 10), Viewing("D65", 2)):
        with pytest.raises(ColourError, match="known only for D50/2°"):
            colour.lab(other)
        with pytest.raises(ColourError, match="known only for D50/2°"):
            colour.xyz(other)


def test_a_measured_white_is_the_reference_of_lab():
    assert_allclose(Colour.from_xyz([90, 95, 80], D65, white=[90, 95, 80]).lab(D65), [100, 0, 0])


@pytest.mark.parametrize("lab", [[50, np.nan, 0], [np.inf, 0, 0], [1e300, 0, 0], [50, 0], ["a", 0, 0], None])
def test_values_that_are_no_colour_are_refused(lab):
    with pytest.raises(ColourError):
        Colour.from_lab(lab, D65)


def test_percentages_are_not_taken_for_factors():
    with pytest.raises(ColourError, match="Divide percentages"):
        flat(55)


def test_a_colour_cannot_be_changed_through_its_arrays():
    values = np.full(31, 0.5)
    colour = Colour.from_spectrum(TENS, values)
    values[0] = 0
    assert colour.values[0] == 0.5
    with pytest.raises(ValueError, match="read-only"):
        colour.reflectance[0] = 0


def test_the_mean_is_of_light_not_of_lightness():
    assert_allclose(Colour.mean([flat(0.1), flat(0.7)]).reflectance, 0.4)
    ends = [Colour.from_lab([lightness, 0, 0], D65) for lightness in (0, 100)]
    assert_allclose(Colour.mean(ends).lab(D65), [116 * 0.5 ** (1 / 3) - 16, 0, 0], atol=1e-9)


@pytest.mark.parametrize(
    "colours",
    [
        [],
        [flat(0.5, Conditions(specular="SCI")), flat(0.5, Conditions(specular="SCE"))],
        [flat(0.5), Colour.from_spectrum(range(380, 681, 10), [0.5] * 31)],
        [Colour.from_lab([50, 0, 0], D50), Colour.from_lab([50, 0, 0], D65)],
    ],
)
def test_unlike_readings_are_not_averaged(colours):
    with pytest.raises(ColourError):
        Colour.mean(colours)


def test_conditions_are_spelt_one_way():
    typed = Conditions("di:8°", "spin", "4.0mm", "UV cut", "m1", "White")
    assert typed.label == "d/8, SCI, 4 mm, UV excluded, M1, white backing"
    assert Conditions.from_dict(typed.to_dict()) == typed
    assert Conditions(geometry=" ").to_dict() == {}


def test_only_conditions_that_both_state_can_mismatch():
    sphere = Conditions("d/8", "SCI", m_condition="M0")
    assert sphere.mismatches(Conditions("45/0", aperture="SAV", m_condition="M0")) == (
        "geometry 45/0 instead of d/8",
    )
    assert Conditions("45/0").mismatches(Conditions("0:45a")) == ()


def test_specular_included_means_a_sphere_even_where_no_geometry_is_stated():
    included, directional = Conditions(specular="SCI"), Conditions("45/0")
    assert included.mismatches(directional) == ("geometry 45/0 instead of sphere",)
    assert directional.mismatches(included) == ("geometry sphere instead of 45/0",)
    assert included.mismatches(Conditions("d/8")) == Conditions(specular="SCE").mismatches(directional) == ()
    assert Conditions("45/0", "SCI").mismatches(directional) == ()


def test_swatches_say_when_they_are_clipped_or_adapted():
    assert swatch(flat(1.0)) == Swatch("#FFFFFF", in_gamut=True, approximate=False)
    assert swatch(flat(0.2159)).hex == "#808080"
    assert swatch(Colour.from_lab([54.29, 80.80, 69.89], D50)) == Swatch("#FF0000", True, approximate=True)
    assert not swatch(Colour.from_lab([55, -37, -50], D50)).in_gamut
