from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose

from station.colour import ColourError, Viewing, lab_to_xyz, spectrum_to_xyz
from station.colour.chromaticity import uv_to_xy, xy_to_xyz, xyz_to_xy
from station.colour.conversion import convert
from station.colour.locus import dominant_wavelength
from station.colour.macadam import ellipses, macadam_steps
from station.colour.mixture import mix
from station.colour.munsell import parse_munsell
from station.colour.names import colour_name, light_name
from station.colour.optimal import is_surface_colour, luminance_limit, optimal_contour
from station.colour.rgb import SRGB
from station.colour.tables import WAVELENGTHS, matching_functions
from station.colour.temperature import colour_temperature
from tests.support import module, shared_file

D65 = Viewing("D65", 2)


def test_dominant_wavelength_and_purity_agree_with_colour_science(science, random):
    xyz = SRGB.to_xyz(random.random((200, 3)))
    xy, white = xyz_to_xy(xyz), xyz_to_xy(D65.white)
    found = [dominant_wavelength(each, D65) for each in xyz]
    nanometres = np.array([each.nanometres for each in found])
    assert (nanometres < 0).sum() > 20
    # It gives the nearest whole nanometre.
    assert_allclose(nanometres, science.dominant_wavelength(xy, white)[0], atol=0.51)
    assert_allclose(
        [each.excitation_purity for each in found], science.excitation_purity(xy, white), atol=1e-5
    )
    assert_allclose(
        [each.colorimetric_purity for each in found], science.colorimetric_purity(xy, white), atol=1e-5
    )


@pytest.mark.parametrize("observer", [2, 10])
@pytest.mark.parametrize("nanometres", [440, 505, 589, 650])
def test_a_spectral_line_mixed_with_white_keeps_its_wavelength(observer, nanometres):
    viewing, line = Viewing("C", observer), matching_functions(observer)[nanometres - 360]
    found = dominant_wavelength(mix([line / line[1], viewing.white / 100], [1, 3]), viewing)
    assert found.nanometres == pytest.approx(nanometres, abs=1e-6)
    assert found.colorimetric_purity == pytest.approx(0.25)


def test_neutrals_have_no_dominant_wavelength():
    assert [dominant_wavelength(D65.white * level, D65) for level in (0, 0.2, 1)] == [None] * 3


def test_lights_get_hue_names():
    lights = {"red": [1, 0, 0], "purplish blue": [0, 0, 1], "purple": [1, 0, 1], "white": [1, 0.98, 0.96]}
    assert [light_name(dominant_wavelength(SRGB.to_xyz(rgb), D65)) for rgb in lights.values()] == list(lights)


@pytest.mark.parametrize("kelvin", [1200, 2700, 4000, 6500, 20000])
@pytest.mark.parametrize("duv", [-0.03, 0, 0.012])
def test_colour_temperature_agrees_with_colour_science(science, kelvin, duv):
    uv = science.temperature.CCT_to_uv_Ohno2013(np.array([kelvin, duv]))
    found = colour_temperature(xy_to_xyz(uv_to_xy(uv)))
    assert found.kelvin == pytest.approx(kelvin, rel=1e-4)
    assert found.duv == pytest.approx(duv, abs=1e-6)


@pytest.mark.parametrize("rgb", [[0, 1, 0], [1, 0, 1], [0, 0, 1], [0, 0, 0]])
def test_far_from_white_there_is_no_colour_temperature(rgb):
    assert colour_temperature(SRGB.to_xyz(rgb)) is None


def test_the_optimal_limit_is_the_optimum_of_a_linear_programme(random):
    linprog = module("scipy.optimize").linprog
    bands = spectrum_to_xyz(np.eye(len(WAVELENGTHS)), WAVELENGTHS, D65)
    for xy in xyz_to_xy(SRGB.to_xyz(random.random((20, 3)))):
        same_chromaticity = (bands[:, :2] - bands.sum(axis=1, keepdims=True) * xy).T
        best = linprog(-bands[:, 1], A_eq=same_chromaticity, b_eq=[0, 0], bounds=(0, 1))
        assert luminance_limit(xy, D65) == pytest.approx(-best.fun, abs=0.05)
    assert luminance_limit([0.1, 0.9], D65) == 0


def test_real_surfaces_are_within_the_limit_and_typing_errors_are_not(checker):
    real = spectrum_to_xyz(checker, range(380, 781, 5), D65)
    assert all(is_surface_colour(xyz, D65) for xyz in [*real, D65.white, [0, 0, 0]])
    for lab in ([95, 80, 0], [102, 0, 0], [10, -90, 0], [90, 0, -60]):
        assert not is_surface_colour(lab_to_xyz(lab, D65.white), D65)


def test_the_optimal_contour_runs_along_the_limit():
    limits = [luminance_limit(xy, D65) for xy in optimal_contour(70, D65)[::20]]
    assert_allclose(limits, 70, atol=0.2)


def test_a_point_on_one_of_macadams_ellipses_is_one_step_from_its_centre(science):
    for row, outline in zip(science.models.DATA_MACADAM_1942_ELLIPSES, ellipses(1), strict=True):
        centre, major, minor, angle = row[:2], row[2] / 1000, row[3] / 1000, np.radians(row[4])
        along, across = np.array([np.cos(angle), np.sin(angle)]), np.array([-np.sin(angle), np.cos(angle)])
        for point in (centre + major * along, centre + minor * across, outline[7]):
            assert macadam_steps(centre, point) == pytest.approx(1, abs=0.002)


def test_lights_add():
    assert_allclose(mix(SRGB.to_xyz([[1, 0, 0], [0, 1, 0]])), SRGB.to_xyz([1, 1, 0]))
    with pytest.raises(ColourError, match="2 amounts"):
        mix([[1, 1, 1], [2, 2, 2]], [1, -1])


@pytest.fixture(scope="module")
def dictionary():
    """The ISCC–NBS names and their blocks in Munsell space."""
    return ElementTree.parse(shared_file("samples/reference/iscc-nbs.xml")).getroot()


def true_number(dictionary, hue, value, chroma):
    for page in dictionary.find("ranges"):
        start, end = (parse_munsell(f"{page.get(edge)} 5/5")[0] for edge in ("begin", "end"))
        if (hue - start) % 100 >= (end - start) % 100:
            continue
        for block in page:
            limits = {key: float(text) for key, text in block.attrib.items()}
            in_chroma = limits["chroma-begin"] <= chroma < limits["chroma-end"]
            if in_chroma and limits["value-begin"] <= value < limits["value-end"]:
                return int(limits["color"])
    raise AssertionError("the blocks fill the whole space")


def test_names_from_the_nearest_centroid_against_the_true_blocks(dictionary, random):
    levels = {
        int(full.get("color")): [level.get("name").lower() for level in (full, intermediate, hue)]
        for hue in dictionary.find("names")
        for intermediate in hue
        for full in intermediate
    }
    agreed = []
    for munsell in convert(random.random((2000, 3)), "srgb", "munsell", D65).values:
        name = colour_name(munsell)
        ours = [name.full, name.intermediate, name.hue]
        assert ours == levels[name.number]
        agreed.append(np.array(ours) == levels[true_number(dictionary, *munsell)])
    print("agreement at 267, 29 and 13 names:", np.mean(agreed, axis=0))
    assert (np.mean(agreed, axis=0) > [0.58, 0.8, 0.9]).all()
