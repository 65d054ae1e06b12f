import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

from station.colour import (
    ILLUMINANTS,
    ColourError,
    Viewing,
    delta_e,
    spectrum_to_lab,
    spectrum_to_xyz,
    xyz_to_lab,
)
from station.colour.arrays import BLOCK_ROWS
from station.colour.chromaticity import xyz_to_xy
from station.colour.tables import WAVELENGTHS
from tests.support import PROJECT

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning:colour", "ignore:.*:Warning:colour")

CHECKER_NM = np.arange(380, 781, 5)
TENS = np.arange(400, 701, 10)
OBSERVERS = {2: "CIE 1931 2 Degree Standard Observer", 10: "CIE 1964 10 Degree Standard Observer"}


def on_grid(checker, grid):
    return checker[:, np.searchsorted(CHECKER_NM, grid)]


def their_lab(science, spectra, grid, illuminant, observer):
    functions = science.MSDS_CMFS[OBSERVERS[observer]]

    def xyz(values):
        spectrum = science.SpectralDistribution(values, grid)
        return science.sd_to_XYZ(spectrum, functions, illuminant, method="ASTM E308")

    white = xyz(np.ones(len(grid)))
    return science.XYZ_to_Lab(np.array([xyz(each) for each in spectra]) / 100, science.XYZ_to_xy(white))


@pytest.mark.parametrize("observer", [2, 10])
@pytest.mark.parametrize("name", ILLUMINANTS)
def test_a_colour_checker_agrees_with_colour_science(science, checker, name, observer):
    # It brings lamps from 5 to 1 nm by straight lines where we use Sprague's quintic.
    allowed = {"A": 0.02, "D": 0.02, "E": 0.02, "L": 0.16}.get(name[0], 0.15)
    spectra = on_grid(checker, TENS)
    theirs = their_lab(science, spectra, TENS, science.SDS_ILLUMINANTS[name.replace("F", "FL")], observer)
    assert delta_e(theirs, spectrum_to_lab(spectra, TENS, Viewing(name, observer))).max() < allowed


@pytest.mark.parametrize("name", ["F11", "LED-B5"])
def test_given_the_same_interpolation_lamps_agree_closely(science, checker, name):
    tabulated = science.SDS_ILLUMINANTS[name.replace("F", "FL")]
    lamp = science.SpectralDistribution(tabulated.values, tabulated.wavelengths)
    lamp.interpolate(science.SpectralShape(380, 780, 1), science.SpragueInterpolator)
    spectra = on_grid(checker, TENS)
    theirs = their_lab(science, spectra, TENS, lamp, 10)
    assert delta_e(theirs, spectrum_to_lab(spectra, TENS, Viewing(name))).max() < 0.002


@pytest.mark.parametrize(
    "grid", [range(380, 781, 5), range(400, 701, 5), range(380, 731, 10), range(400, 701, 20)], ids=str
)
def test_other_steps_and_ranges_agree_with_colour_science(science, checker, grid):
    spectra = on_grid(checker, grid)
    theirs = their_lab(science, spectra, np.array(grid), science.SDS_ILLUMINANTS["D50"], 2)
    assert delta_e(theirs, spectrum_to_lab(spectra, grid, Viewing("D50", 2))).max() < 0.01


@pytest.mark.parametrize(
    "grid",
    [
        np.arange(380, 781, 2),
        np.linspace(380, 780, 121),
        np.arange(385, 776, 10),
        np.arange(350, 831, 0.5),
        np.sort(np.r_[np.arange(380, 781, 8), 500.01, 563]),
    ],
    ids=["2 nm", "3.33 nm", "odd tens", "fine and wide", "uneven"],
)
def test_any_grid_gives_the_colour_of_the_underlying_curve(science, grid):
    def curve(nm):
        return 0.4 + 0.3 * np.sin(nm / 45)

    theirs = their_lab(science, [curve(WAVELENGTHS)], WAVELENGTHS, science.SDS_ILLUMINANTS["D65"], 10)
    assert delta_e(theirs[0], spectrum_to_lab(curve(grid), grid, Viewing())) < 0.025


@pytest.mark.parametrize(
    ("name", "at_2", "at_10"),
    [
        ("C", (98.07, 118.23), (97.285, 116.145)),
        ("D65", (95.047, 108.883), (94.811, 107.305)),
        ("F2", (99.186, 67.394), (103.280, 69.030)),
        ("F11", (100.961, 64.351), (103.864, 65.609)),
    ],
)
def test_whites_are_the_published_ones(name, at_2, at_10):
    for observer, (x, z) in ((2, at_2), (10, at_10)):
        diffuser = spectrum_to_xyz(np.ones(31), TENS, Viewing(name, observer))
        assert_allclose(diffuser, (x, 100, z), atol=0.005)


@pytest.mark.parametrize(
    ("name", "xy"),
    {
        "A": (0.44757, 0.40744),
        "B": (0.3484, 0.3516),
        "C": (0.31006, 0.31615),  # some books misprint y as 0.46089
        "D50": (0.34567, 0.35850),
        "D55": (0.33242, 0.34743),
        "D65": (0.31273, 0.32902),
        "D75": (0.29902, 0.31485),
        "F2": (0.37207, 0.37512),
        "F7": (0.31285, 0.32918),
        "F11": (0.38054, 0.37691),
    }.items(),
)
def test_chromaticities_are_the_published_ones(name, xy):
    assert_allclose(xyz_to_xy(Viewing(name, 2).white), xy, atol=1e-4)


def test_daylight_and_black_bodies_at_any_temperature(science):
    daylight = science.sd_CIE_illuminant_D_series(science.temperature.CCT_to_xy_CIE_D(9300))
    assert_allclose(Viewing("D9300K").spectral_power()[::5], daylight[WAVELENGTHS[::5]], atol=1e-6)
    glowing = science.sd_blackbody(2700)[WAVELENGTHS]
    assert_allclose(Viewing("P2700K").spectral_power(), 100 * glowing / glowing[200], rtol=1e-9)
    assert_allclose(
        Viewing("D60").spectral_power()[::5], science.SDS_ILLUMINANTS["D60"][WAVELENGTHS[::5]], atol=0.2
    )


@pytest.mark.parametrize("grid", [TENS, CHECKER_NM, range(400, 701, 20), np.linspace(380, 730, 106)])
@pytest.mark.parametrize("name", ["D65", "F11"])
def test_the_perfect_diffuser_is_exactly_white_and_black_is_black(grid, name):
    flat = np.ones(len(grid))
    assert spectrum_to_lab(flat, grid, Viewing(name)).tolist() == [100, 0, 0]
    assert_allclose(spectrum_to_lab(0 * flat, grid, Viewing(name)), 0, atol=1e-12)


def test_reflectance_is_neither_normalised_nor_clipped():
    luminances = spectrum_to_xyz(np.outer([0.18, 1.6, -0.002], np.ones(31)), TENS, Viewing())[:, 1]
    assert_allclose(luminances, [18, 160, -0.2])


def test_the_foot_of_cielab_is_the_straight_line_of_the_standard():
    # With the bracket misplaced round t + 16/116, this comes out above 100.
    assert xyz_to_lab([0.5, 0.5, 0.5], [100, 100, 100])[0] == pytest.approx(903.2963 * 0.005, abs=1e-4)


def test_a_lamp_with_lines_is_weighted_not_sampled(science, checker):
    """Picking every tenth nanometre of F11 would be several ΔE from the 5 nm result."""
    viewing = Viewing("F11")
    fine = spectrum_to_lab(checker, CHECKER_NM, viewing)
    coarse = spectrum_to_lab(checker[:, ::2], CHECKER_NM[::2], viewing)
    assert delta_e(fine, coarse).max() < 0.4


def test_a_measured_booth_keeps_its_narrow_lines(checker):
    nm = np.arange(380, 780.01, 0.25)
    power = 1 + 900 * (np.abs(nm - 546.5) < 0.2)
    same_energy = 1 + 112.5 * np.isin(WAVELENGTHS, (546, 547))
    booth, twin = Viewing.custom("Booth", nm, power), Viewing.custom("Twin", WAVELENGTHS, same_energy)
    fine = spectrum_to_lab(checker, CHECKER_NM, booth)
    assert delta_e(fine, spectrum_to_lab(checker, CHECKER_NM, twin)).max() < 0.01
    assert delta_e(fine, spectrum_to_lab(checker, CHECKER_NM, Viewing("E"))).max() > 5


def test_a_booth_with_the_spectrum_of_f11_is_f11(science, checker):
    booth = Viewing.custom("Booth", CHECKER_NM, 3 * science.SDS_ILLUMINANTS["FL11"].values)
    spectra = on_grid(checker, TENS)
    assert (
        delta_e(spectrum_to_lab(spectra, TENS, booth), spectrum_to_lab(spectra, TENS, Viewing("F11"))).max()
        < 0.01
    )


def test_many_spectra_of_any_shape_give_what_one_gives(random):
    spectra = random.random((3, 2 * BLOCK_ROWS + 5, 31))
    lab = spectrum_to_lab(spectra, TENS, Viewing())
    assert_allclose(lab, xyz_to_lab(spectrum_to_xyz(spectra, TENS, Viewing()), Viewing().white), atol=1e-10)
    assert_allclose(lab[2, -1], spectrum_to_lab(spectra[2, -1], TENS, Viewing()), atol=1e-10)
    assert spectrum_to_lab(np.empty((0, 31)), TENS, Viewing()).shape == (0, 3)


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        (range(500, 701, 10), "500 to 700 nm, too little"),
        (range(400, 651, 10), "400 to 650 nm, too little"),
        (np.arange(0.4, 0.71, 0.01), "too little"),
        ([400, 410, 420, 680, 690, 700], "between 420 and 680"),
        (range(700, 399, -10), "must rise"),
        ([400, float("nan"), 700], "list of wavelengths"),
    ],
)
def test_grids_that_cannot_give_a_colour_are_refused(grid, message):
    with pytest.raises(ColourError, match=message):
        spectrum_to_lab(np.ones(len(grid)), grid, Viewing())


def test_a_spectrum_must_fit_its_wavelengths():
    with pytest.raises(ColourError, match="needs 31 values for each colour, not 36"):
        spectrum_to_lab(np.ones(36), TENS, Viewing())


def test_the_shipped_tables_are_what_the_script_writes(science, tmp_path):
    from tools import make_colour_tables

    make_colour_tables.main(tmp_path)
    written = list(tmp_path.iterdir())
    assert len(written) == 7
    for path in written:
        shipped = PROJECT / "station" / "colour" / "data" / path.name
        assert path.read_text(encoding="utf-8") == shipped.read_text(encoding="utf-8")


def test_importing_the_package_leaves_the_lab_alone():
    code = "import sys, station.colour; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"scipy", "colour", "imagecodecs", "station.colour.spaces"} & set(loaded.split())
