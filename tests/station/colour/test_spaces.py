import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from station.colour import ColourError, Viewing, delta_e, xyz_to_lab
from station.colour.adaptation import adapt, adaptation_matrix, normalise_black_point, white_balance
from station.colour.conversion import convert
from station.colour.munsell import MUNSELL_VIEWING, format_munsell, parse_munsell
from station.colour.notation import format_values, parse_rgb_space, parse_values
from station.colour.rgb import RGB_SPACES, SRGB
from station.colour.spaces import SPACES
from station.colour.tables import matching_functions

D65 = Viewing("D65", 2)
CONTINUOUS = [key for key, space in SPACES.items() if not space.bits]
CORNERS = [
    [0, 0, 0],
    [1, 1, 1],
    [0.5, 0.5, 0.5],
    [1, 0, 1],
    [0.4, 0, 0.6],
    [0, 0, 1],
    [0, 1, 0],
    [0.01, 0, 0],
]


def values(colour, source, target, viewing=D65, **options):
    return convert(colour, source, target, viewing, **options).values


@pytest.fixture
def rgb(random):
    return random.random((1000, 3))


def with_y(pair, xyz):
    return np.column_stack([pair, xyz[:, 1]])


@pytest.mark.parametrize("viewing", [D65, Viewing("A", 10)], ids=lambda each: each.label)
def test_cie_spaces_agree_with_colour_science(science, rgb, viewing):
    xyz, white = values(rgb, "srgb", "xyz", viewing), viewing.white
    xy = science.XYZ_to_xy(white)
    lab, luv = science.XYZ_to_Lab(xyz / 100, xy), science.XYZ_to_Luv(xyz / 100, xy)
    expected = {
        "xyy": science.XYZ_to_xyY(xyz),
        "lab": lab,
        "lch": science.Lab_to_LCHab(lab),
        "luv": luv,
        "lchuv": science.Luv_to_LCHuv(luv),
        "ucs1960": with_y(science.UCS_to_uv(science.XYZ_to_UCS(xyz)), xyz),
        "ucs1976": with_y(science.Luv_to_uv(luv, xy), xyz),
        "uvw": science.XYZ_to_UVW(xyz, xy),
        "hunter": science.XYZ_to_Hunter_Lab(xyz, white, science.XYZ_to_K_ab_HunterLab1966(white)),
        "din99": science.Lab_to_DIN99(lab),
    }
    for key, theirs in expected.items():
        assert_allclose(values(xyz, "xyz", key, viewing), theirs, atol=1e-9, rtol=0, err_msg=key)
        assert_allclose(values(theirs, key, "xyz", viewing), xyz, atol=1e-9, rtol=0, err_msg=key)
    saturation = 13 * np.linalg.norm(science.Luv_to_uv(luv, xy) - science.xy_to_Luv_uv(xy), axis=1)
    assert_allclose(values(xyz, "xyz", "lshuv", viewing)[:, 1], saturation, atol=1e-9)


def test_anlab_is_built_on_colour_sciences_munsell_value(science, rgb):
    xyz = values(rgb, "srgb", "xyz")
    vx, vy, vz = science.munsell_value(100 * xyz / D65.white, method="ASTM D1535").T
    expected = 40 * np.column_stack([0.23 * vy, vx - vy, 0.4 * (vy - vz)])
    assert_allclose(values(xyz, "xyz", "anlab"), expected, atol=1e-4)


@pytest.mark.parametrize(
    ("key", "name", "allowed"),
    [
        ("srgb", "sRGB", 1e-9),
        ("adobe-rgb", "Adobe RGB (1998)", 1e-9),
        ("apple-rgb", "Apple RGB", 1e-9),
        ("cie-rgb", "CIE RGB", 0.02),  # its primaries have more decimals there
        ("pal", "Pal/Secam", 1e-9),
        ("ntsc", "NTSC (1987)", 1e-9),
        ("display-p3", "Display P3", 1e-9),
        ("dci-p3", "DCI-P3", 1e-9),
        ("wide-gamut", "Adobe Wide Gamut RGB", 1e-9),
        ("prophoto", "ProPhoto RGB", 1e-9),
    ],
)
def test_rgb_spaces_agree_with_colour_science(science, rgb, key, name, allowed):
    theirs = science.RGB_COLOURSPACES[name].copy()
    theirs.use_derived_transformation_matrices(True)
    xyz = 100 * science.RGB_to_XYZ(
        rgb, theirs, science.XYZ_to_xy(D65.white), "Bradford", apply_cctf_decoding=True
    )
    assert_allclose(values(rgb, key, "xyz"), xyz, atol=allowed, rtol=0)


def test_your_own_rgb_space_agrees_with_colour_science(science, rgb):
    own = parse_rgb_space("0.68 0.31 0.23 0.71 0.085 0.02 0.3457 0.3585 2.2")
    matrix = science.normalised_primary_matrix([0.68, 0.31, 0.23, 0.71, 0.085, 0.02], [0.3457, 0.3585])
    assert_allclose(own.to_xyz(rgb), 100 * rgb**2.2 @ matrix.T, atol=1e-9)
    assert_allclose(values(rgb, "rgb", "chrome2000-d50", rgb=own), rgb, atol=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        "sRGC",
        "1 2 3",
        ".6 .3 .6 .3 .1 .1 .3 .3 2.2",
        ".64 .33 .3 .6 .15 .06 .7 .2 2.2",
        ".64 .33 .3 .6 .15 .06 .3 .3 0",
    ],
)
def test_impossible_rgb_spaces_are_refused(text):
    with pytest.raises(ColourError):
        parse_rgb_space(text)


def test_device_models_agree_with_colour_science(science, rgb):
    turns = [360, 1, 1]
    assert_allclose(values(rgb, "srgb", "hsv"), science.RGB_to_HSV(rgb) * turns, atol=1e-9)
    assert_allclose(values(rgb, "srgb", "hsl"), science.RGB_to_HSL(rgb) * turns, atol=1e-9)
    assert_allclose(values(rgb, "srgb", "cmyk"), science.CMY_to_CMYK(science.RGB_to_CMY(rgb)), atol=1e-9)
    assert_allclose(values(rgb, "srgb", "rgb10"), np.round(rgb * 1023))


def test_the_1931_rgb_matching_functions_come_back_with_their_negative_lobes(science):
    wright_guild = science.MSDS_CMFS["Wright & Guild 1931 2 Degree RGB CMFs"]
    # Its r̄ is off its own x̄ȳz̄ at 500 and 580 nm, as if two digits were swapped.
    nm = np.setdiff1d(np.arange(400, 701, 5), [500, 580])
    ours = values(matching_functions(2)[nm - 360] * 100 / 5.6508, "xyz", "rgb1931")
    assert_allclose(ours, wright_guild[nm], atol=2e-4)
    assert ours[:, 0].min() < -0.09
    assert_allclose(values([100, 100, 100], "xyz", "rg"), [1 / 3, 1 / 3, 100])
    at_600 = wright_guild[600] / wright_guild[600].sum()
    assert_allclose(values(matching_functions(2)[240], "xyz", "rg")[:2], at_600[:2], atol=2e-4)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("key", CONTINUOUS)
def test_black_white_greys_and_purples_come_back(key):
    xyz = values(CORNERS, "srgb", "xyz")
    assert_allclose(values(values(xyz, "xyz", key), key, "xyz"), xyz, atol=1e-8)


@given(st.sampled_from(CONTINUOUS), st.sampled_from(CONTINUOUS), st.tuples(*[st.integers(0, 255)] * 3))
def test_any_route_comes_back_to_the_same_codes(first, second, codes):
    there = values(values(codes, "rgb8", first), first, second)
    assert tuple(values(there, second, "rgb8")) == codes


def test_black_takes_the_chromaticity_of_the_white():
    assert_allclose(values([0, 0, 0], "xyz", "xyy"), [0.31273, 0.32902, 0], atol=1e-5)
    assert_allclose(values([0, 0, 0], "xyz", "ucs1960", Viewing("C", 2)), [0.2009, 0.3073, 0], atol=1e-4)


def test_hue_in_cieluv_is_measured_from_the_u_axis():
    assert values([50, -10, 20], "luv", "lchuv")[2] == pytest.approx(116.565, abs=1e-3)


def test_saturation_in_hsv_and_hsl():
    assert round(values([69, 198, 147], "rgb8", "hsl")[0]) == 156
    assert values([238, 156, 124], "rgb8", "hsv")[1] == pytest.approx(0.479, abs=5e-4)
    assert values([238, 156, 124], "rgb8", "hsl")[1] == pytest.approx(114 / 148)
    assert_allclose(values([100, 0, 0], "lab", "hsl"), [0, 0, 1], atol=1e-12)


def test_adobe_rgb_has_its_d65_matrix_not_the_one_adapted_to_d50():
    assert_allclose(RGB_SPACES["adobe-rgb"].matrix[0], [57.667, 18.556, 18.823], atol=1e-3)


def test_srgb_is_not_a_pure_power():
    assert SRGB.to_xyz([0.02] * 3)[1] == pytest.approx(2 / 12.92)


def test_a_colour_outside_the_gamut_is_reported_and_not_clipped():
    cyan_ink = [[55, -37, -50], [55, 0, 0]]
    found = convert(cyan_ink, "lab", "srgb", D65)
    assert found.values[0, 0] < 0
    for target in ("srgb", "hex", "hsl", "cmyk"):
        assert convert(cyan_ink, "lab", target, D65).in_gamut.tolist() == [False, True]
    assert convert(cyan_ink, "lab", "hex", D65, rgb="prophoto").in_gamut.all()


@pytest.mark.parametrize(
    ("source", "target", "viewing", "approximate"),
    [
        ("srgb", "lab", D65, False),
        ("srgb", "lab", Viewing(), True),
        ("srgb", "hsl", Viewing(), False),
        ("lab", "anlab", Viewing(), False),
        ("xyz", "munsell", D65, True),
        ("xyz", "munsell", MUNSELL_VIEWING, False),
    ],
)
def test_borrowing_another_observer_or_light_is_reported(source, target, viewing, approximate):
    assert convert([0.5, 0.5, 0.5], source, target, viewing).approximate is approximate


@pytest.mark.parametrize(
    ("method", "name"),
    [
        ("bradford", "Bradford"),
        ("von-kries", "Von Kries"),
        ("cat02", "CAT02"),
        ("cat16", "CAT16"),
        ("xyz-scaling", "XYZ Scaling"),
    ],
)
def test_adaptation_agrees_with_colour_science(science, rgb, method, name):
    xyz, lamp = 100 * rgb, Viewing("A", 2).white
    theirs = science.adaptation.chromatic_adaptation_VonKries(xyz, D65.white, lamp, name)
    assert_allclose(adapt(xyz, D65.white, lamp, method), theirs, atol=1e-9)


def test_bradford_from_d65_to_d50_is_the_published_matrix():
    published = [[1.0478, 0.0229, -0.0501], [0.0295, 0.9905, -0.0170], [-0.0092, 0.0150, 0.7521]]
    assert_allclose(adaptation_matrix(D65.white, Viewing("D50", 2).white), published, atol=1e-4)


def test_white_balance_makes_the_patch_grey_and_keeps_its_luminance():
    patch = SRGB.to_xyz(np.array([164, 162, 198]) / 255)
    balanced = white_balance(patch, patch, SRGB.white)
    assert np.ptp(SRGB.from_xyz(balanced)) < 1e-12
    assert balanced[1] == pytest.approx(patch[1])


def test_black_point_normalisation_of_adobes_reference_display():
    black, white = [0.5282, 0.5557, 0.6052], [152.07, 160.00, 174.25]
    assert_allclose(
        normalise_black_point([black, white], black, white), [[0, 0, 0], [95.04, 100, 108.91]], atol=0.01
    )


def test_munsell_agrees_with_colour_science(science, rgb):
    ours = values(rgb[:150], "srgb", "munsell")
    # Above value 9 it blends towards grey instead of using the renotation's plane for value 10.
    notations = [format_munsell(each) for each in ours if 1 <= each[1] <= 9]
    theirs = 100 * science.xyY_to_XYZ(science.munsell_colour_to_xyY(notations))
    xyz = values([parse_munsell(each) for each in notations], "munsell", "xyz", MUNSELL_VIEWING)
    apart = delta_e(
        xyz_to_lab(theirs, MUNSELL_VIEWING.white), xyz_to_lab(xyz, MUNSELL_VIEWING.white), "de2000"
    )
    # It joins some neighbouring hues by a chord, where we always take the arc.
    assert np.median(apart) < 0.01
    assert apart.max() < 0.6


def test_every_real_renotation_colour_gets_its_own_notation(science):
    real = science.notation.MUNSELL_COLOURS_REAL
    expected = np.array([parse_munsell(f"{hue} {value}/{chroma}") for (hue, value, chroma), _ in real])
    # The 1943 luminances are relative to magnesium oxide.
    found = values(np.array([xyy for _, xyy in real]) * [1, 1, 0.975], "xyy", "munsell", MUNSELL_VIEWING)
    apart = np.abs((found - expected + 50) % 100 - 50)
    assert (apart < [0.1, 0.01, 0.1]).all(axis=1).mean() > 0.99


def test_a_colour_beyond_the_renotation_has_no_notation():
    for colour, source, target in (([55, 9, 40], "munsell", "lab"), ([300, 300, 300], "xyz", "munsell")):
        with pytest.raises(ColourError, match="beyond"):
            convert(colour, source, target, D65)


@pytest.mark.parametrize(
    ("key", "typed", "shown"),
    [
        ("hex", "326496", "#326496"),
        ("hex", "#f80", "#FF8800"),
        ("hex12", "#fff800000", "#FFF800000"),
        ("rgb8", "rgb(50,100,150)", "50 100 150"),
        ("srgb", "255 0 51", "1.0000 0.0000 0.2000"),
        ("srgb", "1.05 -0.1 0", "1.0500 -0.1000 0.0000"),
        ("hsl", "156°, 53%, 52%", "156.0 0.5300 0.5200"),
        ("cmyk", "100 0 60 0", "1.0000 0.0000 0.6000 0.0000"),
        ("lab", "61,7; 8,4; −0,001", "61.70 8.40 0.00"),
        ("munsell", "7,5yr5/4", "7.5YR 5.0/4.0"),
        ("munsell", "0R 5/4", "10RP 5.0/4.0"),
        ("munsell", "n5", "N 5.0/"),
    ],
)
def test_colours_are_read_as_people_write_them(key, typed, shown):
    assert format_values(SPACES[key], parse_values(SPACES[key], typed).values) == shown


@pytest.mark.parametrize(
    ("key", "typed"),
    [
        ("hex", "#32649"),
        ("hex10", "#FFF000000"),
        ("rgb8", "0.5 0.2 0.1"),
        ("rgb8", "256 0 0"),
        ("srgb", "300 0 0"),
        ("hsl", "10 150 50"),
        ("lab", "50 nan 0"),
        ("lab", "-5 0 0"),
        ("lab", "50 0"),
        ("munsell", "15R 5/4"),
        ("munsell", "5Q 5/4"),
    ],
)
def test_what_is_no_colour_is_refused(key, typed):
    with pytest.raises(ColourError):
        parse_values(SPACES[key], typed)


def test_codes_become_the_hex_that_a_designer_expects():
    assert format_values(SPACES["hex"], values([50, 100, 150], "rgb8", "hex")) == "#326496"
    assert format_values(SPACES["hex"], values([127, 0, 0], "rgb8", "hex")) == "#7F0000"
    assert values([127, 0, 255], "rgb8", "rgb16").tolist() == [32639, 0, 65535]
