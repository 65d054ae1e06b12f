import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from station.colour import Colour, ColourError, Conditions, Viewing, xyz_to_lab
from station.qc import QcError, Verdict, judge, judge_many, pick_variant
from station.qc.distributions import t_quantile
from station.qc.judging import metamerism_index
from station.qc.numbers import last_shown_as, shown
from tests import support
from tests.benchmarks import bench_sure_verdict
from tests.station.qc.samples import BLUE, BLUE_BATCH, D50, D65, NM, lab, metamer, off_by, standard_of

OAK_SPOTS = [
    (62.1, 8.2, 21.0),
    (60.4, 8.9, 21.8),
    (63.5, 7.8, 20.3),
    (59.8, 9.1, 22.2),
    (61.7, 8.4, 21.1),
    (62.5, 8.0, 20.8),
]


@pytest.mark.parametrize(
    ("delta", "outcome", "grade"),
    [
        (0, "pass", "not noticeable"),
        (1.204, "pass", "slight"),
        (1.206, "marginal", "slight"),
        (1.504, "marginal", "slight"),
        (1.506, "fail", "clear"),
    ],
)
def test_the_verdict_follows_the_value_as_shown(delta, outcome, grade):
    verdict = off_by(standard_of(), (delta, 0, 0))
    assert (verdict.outcome, verdict.grade, verdict.passed) == (outcome, grade, outcome != "fail")


@given(st.integers(-2_000_000, 2_000_000), st.sampled_from([-1, 0, 1]))
def test_shown_is_what_is_printed_even_on_a_tie(hundredths, nudge):
    tie = (hundredths + 0.5) / 100
    value = np.nextafter(tie, tie + nudge)
    assert shown([value])[0] == float(f"{value:.2f}")


@given(st.integers(1, 10**6))
def test_a_grade_ends_exactly_where_the_printed_figure_turns(hundredths):
    edge = last_shown_as(hundredths / 100)
    assert f"{edge:.2f}" == f"{hundredths / 100:.2f}" != f"{np.nextafter(edge, np.inf):.2f}"


def test_the_warning_band_starts_exactly_above_its_share():
    standard = standard_of(tolerance="de76:0.7")
    assert [off_by(standard, (delta, 0, 0)).outcome for delta in (0.56, 0.57)] == ["pass", "marginal"]
    assert off_by(standard_of(warning="none"), (1.5, 0, 0)).outcome == "pass"


def test_a_limit_has_no_hidden_decimals():
    verdict = off_by(standard_of(tolerance="de76:1.506"), (1.509, 0, 0))
    assert (verdict.reason, verdict.passed) == ("ΔE*ab 1.51, limit 1.51", True)


@pytest.mark.parametrize(
    ("delta", "outcome", "reason"),
    [
        ((0.7, 0, 0), "pass", ""),
        ((0.9, 0, 0), "marginal", "ΔL* +0.90, limit +1.00"),
        ((-0.7, 0, 0), "fail", "ΔL* -0.70, limit -0.50"),
        ((0, 1.5, -1), "fail", "ΔH* -1.65, limit -1.00"),
        ((0, -1.2, 1.8), "pass", ""),
    ],
)
def test_a_failure_names_its_rule(delta, outcome, reason):
    verdict = off_by(standard_of(tolerance="clear", dl="-0.5:1", dh="-1:"), delta)
    assert (verdict.outcome, verdict.reason) == (outcome, reason)


def test_limits_that_leave_the_standard_out_warn_from_their_middle():
    standard = standard_of(tolerance="none", dl="1:2")
    outcomes = [off_by(standard, (delta, 0, 0)).outcome for delta in (0, 1.05, 1.5, 1.95, 2.1)]
    assert outcomes == ["fail", "marginal", "pass", "marginal", "fail"]
    assert off_by(standard, (0, 0, 0)).limit is None


def test_the_grade_stands_on_its_own_formula():
    verdict = off_by(standard_of((88, -4, 93), tolerance="de2000:1"), (0, 0, 3.5))
    assert (verdict.outcome, verdict.grade, verdict.grade_label) == ("pass", "very clear", "ΔE*ab")
    assert verdict.grade_value == pytest.approx(3.5)


def test_cmc_worked_example():
    verdict = off_by(standard_of(tolerance="cmc:1"), (1, 1.5, -1))
    assert (verdict.delta_e, verdict.delta_c, verdict.delta_h) == pytest.approx(
        (1.5859, 0.731, -1.6479), abs=1e-4
    )


def test_metamerism_worked_example():
    daylight = xyz_to_lab([[20, 21, 18], [20.3, 21.2, 18.4]], [94.811, 100, 107.304])
    tungsten = xyz_to_lab([[24, 21.5, 6], [25.1, 21.9, 6.1]], [111.144, 100, 35.2])
    assert metamerism_index(daylight[1] - daylight[0], tungsten[1] - tungsten[0]) == pytest.approx(
        2.2107, abs=1e-4
    )


def test_a_match_in_daylight_fails_under_shop_light():
    assert judge(standard_of(BLUE), [metamer()]).delta_e < 1e-9
    verdict = judge(standard_of(BLUE, also="TL84", metamerism=1), [metamer()])
    shop = Viewing("F11", 10)
    expected = np.linalg.norm(metamer().lab(shop) - BLUE.lab(shop))
    assert [rule.label for rule in verdict.deciding_rules] == ["ΔE*ab under F11", "metamerism under F11"]
    assert (verdict.outcome, verdict.other_lights[0].metamerism) == ("fail", pytest.approx(expected))


def test_unlike_is_refused_or_flagged():
    with pytest.raises(ColourError, match="only for D50/2"):
        judge(standard_of(), [lab(50, 30, 20, viewing=D50)])
    with pytest.raises(QcError, match="takes a spectrum"):
        judge(standard_of(BLUE, also="A"), [lab(50, 30, 20)])
    included, excluded = (
        Colour.from_spectrum(NM, BLUE.values, Conditions(specular=s)) for s in ("SCI", "SCE")
    )
    assert "SCE" in judge(standard_of(included), [BLUE, excluded]).mismatches[0]
    assert pick_variant(standard_of(excluded), [included, excluded]) is excluded
    assert pick_variant(standard_of(BLUE), [included, excluded]) is included


def test_rows_that_are_no_colours_are_refused():
    with pytest.raises(QcError, match="Sample 2"):
        judge_many(standard_of(), [[50, 0, 0], [np.nan, 0, 0]], lab(0, 0, 0))
    with pytest.raises(QcError, match="Sample 1"):
        judge_many(standard_of(BLUE), [[*BLUE.values[:-1], np.inf]], BLUE)
    with pytest.raises(QcError, match="rows of 31"):
        judge_many(standard_of(BLUE), [[50, 0, 0]], BLUE)


def test_a_colorimeter_is_judged_against_its_own_white():
    reading = Colour.from_xyz([45, 50, 55], D65, white=[90, 100, 110])
    verdict = judge(standard_of((76.069, 0, 0)), [reading])
    assert (verdict.delta_e, verdict.xyz) == (pytest.approx(0, abs=1e-3), (45, 50, 55))


@pytest.mark.parametrize(
    "settings", [{}, {"tolerance": "hunter:1", "also": "A", "dc": "-0.3:1", "scale": "cmc: A=1; B"}]
)
def test_many_at_once_get_the_verdicts_of_one_by_one_and_they_survive_the_log(settings):
    standard = standard_of(BLUE, **settings)
    spectra = BLUE.values + np.random.default_rng(1).normal(0, 0.008, (80, len(NM)))
    many = judge_many(standard, spectra, BLUE)
    singly = [judge(standard, [Colour.from_spectrum(NM, spectrum)]) for spectrum in spectra]
    assert set(many.outcome) == {"pass", "marginal", "fail"}
    assert list(zip(many.outcome, many.grade, strict=True)) == [(each.outcome, each.grade) for each in singly]
    assert [each.delta_e for each in many.verdicts()] == pytest.approx([each.delta_e for each in singly])
    for verdict in [*singly, judge(standard, [BLUE, BLUE_BATCH, BLUE])]:
        assert Verdict.from_dict(json.loads(json.dumps(verdict.to_dict(), allow_nan=False))) == verdict


def test_averaging_worked_example():
    verdict = judge(standard_of((61, 8, 21)), [lab(*spot) for spot in OAK_SPOTS])
    # The example averages L*a*b*; we average light, which moves the mean by up to 0.04.
    assert verdict.lab == pytest.approx((61.667, 8.4, 21.2), abs=0.04)
    assert (verdict.spread, verdict.stray) == (pytest.approx(1.246, abs=5e-4), ())


def test_mcdm_worked_example():
    tile = [
        (95.02, -0.31, 1.1),
        (95.05, -0.3, 1.12),
        (94.99, -0.33, 1.09),
        (95.01, -0.29, 1.13),
        (95.03, -0.32, 1.06),
    ]
    assert judge(standard_of(), [lab(*spot) for spot in tile]).spread == pytest.approx(0.0309, abs=5e-5)


def test_knots_are_pointed_out_even_in_pairs():
    oak, knot = standard_of((61, 8, 21), trade="wood"), (45, 12, 20)
    assert judge(oak, [lab(*spot) for spot in (OAK_SPOTS[0], knot, OAK_SPOTS[1])]).stray == (1,)
    assert judge(oak, [lab(*spot) for spot in (knot, *OAK_SPOTS, knot)]).stray == (0, 7)


@pytest.mark.parametrize("count", [3, 5, 10])
def test_plain_grain_seldom_has_a_stray(count):
    oak, random = standard_of((61, 8, 21), trade="wood"), np.random.default_rng(2)
    strays = [off_by(oak, *bench_sure_verdict.grain(random, count, 1.0)).stray for _ in range(200)]
    assert sum(map(bool, strays)) <= 12


def test_too_close_to_call_asks_for_spots_up_to_the_maximum():
    spots = [(0.6, 0, 0), (2.2, 0, 0), (1.3, 0, 0), (1.4, 0, 0)]
    sure = standard_of(max_spots=4)
    third, fourth = off_by(sure, *spots[:3]), off_by(sure, *spots)
    assert (third.outcome, third.passed, third.needs_more_spots) == ("undecided", False, True)
    assert (fourth.outcome, fourth.needs_more_spots) == ("undecided", False)
    # t(0.9, 2) = 1.886 from tables, and s = 0.802.
    assert third.uncertainty == pytest.approx(1.886 * 0.802 / np.sqrt(3), abs=1e-3)
    assert off_by(standard_of(max_spots=4, at_max_spots="mean"), *spots).outcome == "marginal"
    assert off_by(standard_of(spots=3), *spots[:3]).outcome == "marginal"


def test_a_sure_failure_of_one_rule_needs_no_more_spots():
    verdict = off_by(standard_of(max_spots=9, da="0.3"), (0.2, 0.8, 0), (2, 0.81, 0), (1.2, 0.8, 0))
    assert [rule.outcome for rule in verdict.rules] == ["undecided", "fail"]
    assert (verdict.outcome, verdict.needs_more_spots) == ("fail", False)


def test_students_t_agrees_with_scipy():
    stats = support.module("scipy.stats")
    for degrees in (1, 2, 3, 4, 9, 46):
        for probability in (0.9, 0.9995):
            assert t_quantile(probability, degrees) == pytest.approx(stats.t.ppf(probability, degrees))


def test_on_grainy_wood_asking_while_in_doubt_errs_less_than_a_fixed_count():
    tallies = bench_sure_verdict.simulate(500)
    assert len({tally.spots for tally in tallies.values()}) == 1
    assert tallies["sure"].wrong < tallies["sure, then the mean"].wrong < tallies["fixed count"].wrong
