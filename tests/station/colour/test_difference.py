import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from station.colour import ColourError, Viewing, delta_e, lab_to_xyz, lch_to_lab
from station.colour.arrays import BLOCK_ROWS
from station.colour.difference import FORMULAS, components, direction_words, lab_differences
from tests.support import shared_file

WHITE = Viewing("D65", 2).white
labs = st.tuples(st.floats(0, 100), st.floats(-128, 128), st.floats(-128, 128))


@pytest.fixture
def pairs(random):
    """Near and far pairs, in every quadrant."""
    standards = random.uniform([1, -100, -100], [100, 100, 100], (4000, 3))
    far = random.permutation(standards[:2000])
    return standards, np.concatenate([far, standards[2000:] + random.normal(0, [0.2, 2, 2], (2000, 3))])


def test_sharmas_34_pairs_match_to_four_decimals():
    table = np.loadtxt(shared_file("samples/reference/ciede2000_sharma_34_pairs.tsv"), skiprows=3)
    assert len(table) == 34
    first, second = table[:, 1:4], table[:, 4:7]
    assert delta_e(first, second, "de2000").round(4).tolist() == table[:, 7].tolist()
    assert delta_e(second, first, "de2000").round(4).tolist() == table[:, 7].tolist()


@pytest.mark.parametrize(
    ("key", "parameters", "method", "theirs"),
    [
        ("de76", {}, "CIE 1976", {}),
        ("de94", {}, "CIE 1994", {}),
        ("de94t", {}, "CIE 1994", {"textiles": True}),
        ("cmc", {}, "CMC", {"l": 2, "c": 1}),
        ("cmc", {"l": 1, "c": 1.5}, "CMC", {"l": 1, "c": 1.5}),
        ("de2000", {}, "CIE 2000", {}),
        ("de2000", {"kl": 2}, "CIE 2000", {"textiles": True}),
        ("din99", {}, "DIN99", {}),
    ],
)
def test_formulas_agree_with_colour_science(science, pairs, key, parameters, method, theirs):
    assert_allclose(delta_e(*pairs, key, **parameters), science.delta_E(*pairs, method, **theirs), atol=1e-9)


@pytest.mark.parametrize("key", ["deuv", "deuvw", "hunter"])
def test_distances_in_other_spaces_agree_with_colour_science(science, key):
    xy = science.XYZ_to_xy(WHITE)
    to_space = {
        "deuv": lambda xyz: science.XYZ_to_Luv(xyz / 100, xy),
        "deuvw": lambda xyz: science.XYZ_to_UVW(xyz, xy),
        "hunter": lambda xyz: science.XYZ_to_Hunter_Lab(xyz, WHITE, science.XYZ_to_K_ab_HunterLab1966(WHITE)),
    }[key]
    standard, sample = [61.7, 8.4, 21.2], [60.1, 10.0, 19.0]
    expected = np.linalg.norm(to_space(lab_to_xyz(sample, WHITE)) - to_space(lab_to_xyz(standard, WHITE)))
    assert delta_e(standard, sample, key, white=WHITE) == pytest.approx(expected)


def test_one_munsell_value_step_is_9_point_2_anlab_units():
    # ASTM D1535 puts values 5 and 6 at Y = 19.27 and 29.30.
    greys = [[116 * (y / 100) ** (1 / 3) - 16, 0, 0] for y in (19.27, 29.30)]
    assert delta_e(*greys, "anlab", white=WHITE) == pytest.approx(9.2, abs=0.01)


def test_the_factors_of_ciede2000_divide_their_own_terms():
    standard = lch_to_lab([50, 40, 60])
    for factor, lch in (("kc", [50, 42, 60]), ("kh", [50, 40, 62])):
        plain = delta_e(standard, lch_to_lab(lch), "de2000")
        assert delta_e(standard, lch_to_lab(lch), "de2000", **{factor: 2}) == pytest.approx(
            plain / 2, rel=0.01
        )


@pytest.mark.parametrize("key", FORMULAS)
def test_components_add_up_to_the_difference(pairs, key):
    assert_allclose(components(*pairs, key, white=WHITE).total, delta_e(*pairs, key, white=WHITE), rtol=1e-9)


@pytest.mark.parametrize("key", FORMULAS)
def test_components_are_signed_as_sample_minus_standard(key):
    parts = components(lch_to_lab([50, 40, 60]), lch_to_lab([52, 34, 66]), key, white=WHITE)
    assert parts.lightness > 0 > parts.chroma
    assert parts.hue > 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("key", FORMULAS)
def test_black_greys_and_opposite_hues_give_numbers(key):
    awkward = [[0, 0, 0], [-0.3, 0.1, 0], [100, 0, 0], [50, 0, 0], [50, 20, 0], [50, -20, 0], [50, 1e-200, 0]]
    for standard, sample in itertools.product(awkward, repeat=2):
        found = delta_e(standard, sample, key, white=WHITE)
        assert found == 0 if standard == sample else 0 <= found < 1000


def test_exactly_opposite_hues_follow_the_published_rule(science):
    standards = np.array([[50, 20, 0], [50, -20, 0], [50, 0, 20], [50, 0, -20]])
    samples = standards * [1, -2, -2]
    assert_allclose(delta_e(standards, samples, "de2000"), science.delta_E(standards, samples, "CIE 2000"))


@given(labs, labs)
def test_ciede2000_is_symmetric(first, second):
    assert delta_e(first, second, "de2000") == pytest.approx(delta_e(second, first, "de2000"), abs=1e-9)


@pytest.mark.parametrize("key", ["de76", "cmc", "de2000", "anlab"])
def test_work_in_blocks_gives_the_same_numbers(random, key):
    samples = random.uniform([0, -60, -60], [100, 60, 60], (2, 2 * BLOCK_ROWS + 3, 3))
    for standards in (samples[0, 0], samples[::-1], samples[:, :1]):
        whole = components(standards, samples, key, white=WHITE).total
        assert_allclose(delta_e(standards, samples, key, white=WHITE), whole, atol=1e-9)


def test_the_hue_difference_wraps_and_multiplies_the_chromas():
    found = lab_differences(lch_to_lab([50, 10, 350]), lch_to_lab([51, 40, 50]))
    assert_allclose([found.lightness, found.chroma, found.hue_angle], [1, 30, 60])
    assert found.hue == pytest.approx(20)  # 2·√(10·40)·sin 30°
    assert lab_differences([50, 0, 0], [50, 0, 9]).hue_angle == 0


def test_direction_words():
    assert direction_words([50, 10, 10], [51, 12, 9]) == ("lighter", "redder", "bluer", "more saturated")
    assert direction_words([50, 10, -10], [49, 9, -9]) == ("darker", "greener", "yellower", "duller")
    assert direction_words([50, 0, 0], [50.2, 0.1, 0]) == ()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"formula": "de2001"}, "Use de76"),
        ({"formula": "de76", "kl": 2}, "no parameter 'kl'"),
        ({"formula": "cmc", "l": 0}, "above zero"),
        ({"formula": "hunter"}, "white"),
    ],
)
def test_wrong_requests_are_refused(arguments, message):
    with pytest.raises(ColourError, match=message):
        delta_e([50, 0, 0], [51, 0, 0], **arguments)
