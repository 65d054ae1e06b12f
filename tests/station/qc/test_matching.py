from itertools import combinations, permutations

import numpy as np
import pytest

from station.qc import Formula, QcError
from station.qc.ageing import changes_since_first
from station.qc.figures import trade_figures
from station.qc.matching.best_set import best_set
from station.qc.matching.classes import NO_CLASS, classes_within, nearest_passing, so_many_classes
from station.qc.matching.pairs import pair_differences, widest_pair
from station.qc.matching.sequence import neighbour_order, steps_along
from station.qc.nearest import nearest_standards
from station.qc.proposal import propose_limits
from tests import support
from tests.station.qc.samples import BLUE, BLUE_BATCH, D50, D65, RED, lab, standard_of


def lot(count, seed=0):
    labs = RED + np.random.default_rng(seed).normal(0, 1, (count, 3))
    return labs, pair_differences(labs, Formula("de76"), D65)


def groups(labels):
    return {frozenset(np.flatnonzero(labels == label)) for label in labels}


def test_a_pair_differs_by_the_larger_way_round():
    table = pair_differences(np.array([RED, (51, 31.5, 19)]), Formula("cmc"), D65)
    assert table == pytest.approx(np.array([[0, 1.5859], [1.5859, 0]]), abs=1e-4)


@pytest.mark.parametrize("count", [1, 2, 3, 6, 7])
def test_small_lots_get_the_best_order_of_all(count):
    _, table = lot(count, seed=count)
    best = min((steps_along(table, np.array(order)) ** 2).sum() for order in permutations(range(count)))
    order = neighbour_order(table)
    assert sorted(order) == list(range(count))
    assert (steps_along(table, order) ** 2).sum() == pytest.approx(best)


def test_a_shuffled_ramp_is_put_back():
    lightness = np.random.default_rng(0).permutation(60)
    order = neighbour_order(pair_differences(np.outer(lightness, [1.0, 0, 0]), Formula("de76"), D65))
    assert set(np.abs(np.diff(lightness[order]))) == {1}


@pytest.mark.parametrize("seed", range(8))
def test_the_best_set_is_the_best_of_all(seed):
    _, table = lot(14, seed)
    best = min(widest_pair(table, np.array(members)) for members in combinations(range(14), 6))
    found = best_set(table, 6)
    assert (found.widest, len(set(found.members)), found.proven) == (best, 6, True)


def test_sets_of_equal_pieces_and_impossible_sets():
    assert best_set(np.zeros((5, 5)), 3).widest == 0
    with pytest.raises(QcError, match="set of 6 cannot be picked from 5"):
        best_set(np.zeros((5, 5)), 6)


@pytest.mark.parametrize("limit", [0.01, 1.5, 3, 50])
def test_classes_within_a_limit_agree_with_scipys_complete_linkage(limit):
    hierarchy = support.module("scipy.cluster.hierarchy")
    labs, table = lot(80)
    expected = hierarchy.fcluster(hierarchy.linkage(labs, "complete"), limit + 0.005, "distance")
    assert groups(classes_within(table, limit)) == groups(expected)


def test_planted_classes_are_found():
    planted = np.arange(60) % 3
    assert groups(so_many_classes(lot(60)[0] + 8 * planted[:, np.newaxis], 3)) == groups(planted)
    with pytest.raises(QcError, match="not 2"):
        so_many_classes(np.zeros((5, 3)), 2)


def test_a_piece_goes_to_the_nearest_class_that_it_passes():
    distances = [np.array([1, 1, 1]), np.array([2, 2, 2])]
    passed = [np.array([True, False, False]), np.array([True, True, False])]
    assert nearest_passing(distances, passed).tolist() == [0, 1, NO_CLASS]


def test_ageing_worked_example():
    changes = changes_since_first(
        standard_of(), np.array([(61.6667, 8.4, 21.2), (58, 10, 24), (55.5, 10.8, 25)])
    )
    assert [change.delta_e for change in changes] == pytest.approx([0, 4.883, 7.631], abs=1e-3)
    assert (changes[2].step, changes[2].grade) == (pytest.approx(np.sqrt(7.89)), "strong")
    assert changes[2].direction[:3] == ("darker", "redder", "yellower")


def test_wood_shows_its_grain_and_its_turn_of_hue():
    oak, spots = standard_of((60, 10, 20), trade="wood"), [lab(59, 12, 20), lab(62, 12, 20)]
    figures = trade_figures(oak, lab(60.5, 12, 20), spots)
    assert [(figure.text, figure.note) for figure in figures] == [
        ("1.50", "spread of 2 spots"),
        ("3.00", "59.0 to 62.0"),
        ("-4.4°", "towards red"),
    ]


def test_the_nearest_standards_are_those_that_can_be_compared():
    standards = [
        standard_of(RED, "Red"),
        standard_of(BLUE, "Blue"),
        standard_of(lab(*RED, viewing=D50), "Red D50"),
    ]
    assert [match.standard.name for match in nearest_standards(BLUE_BATCH, standards, 1)] == ["Blue"]
    matches = nearest_standards(lab(50.5, 30, 20), standards)
    assert [(match.standard.name, match.verdict.outcome) for match in matches] == [
        ("Red", "pass"),
        ("Blue", "fail"),
    ]


def proposed(lightness, accepted, cost=1.0):
    return propose_limits(standard_of(), RED + np.outer(lightness, [1, 0, 0]), accepted, cost)


def test_the_proposed_limit_lies_midway_and_shows_its_wrong_decisions():
    lightness, accepted = [0.2, 0.4, 0.5, 0.6, 0.8, 1.2, 1.6], [1, 1, 0, 1, 1, 0, 0]
    best = proposed(lightness, accepted)[0]
    assert (best.rule.text, best.wrong.passes, best.wrong.fails) == ("de76:1", (2,), ())
    assert best.wrong_unseen > best.wrong.count
    cautious = proposed(lightness, accepted, cost=5)[0]
    assert (cautious.rule.limit, cautious.wrong.passes, cautious.wrong.fails) == (0.45, (), (3, 4))


def test_the_formula_that_people_judge_by_is_found():
    labs = lot(200)[0]
    best = propose_limits(standard_of(), labs, Formula("cmc").between(RED, labs, D65) <= 1.004)[0]
    assert (best.rule.formula.key, best.rule.limit, best.wrong.count) == (
        "cmc",
        pytest.approx(1, abs=0.02),
        0,
    )


def test_without_rejects_the_limit_covers_most_accepted_batches():
    assert proposed(np.arange(1, 101) / 100, [1] * 100)[0].rule.limit == 0.96
    with pytest.raises(QcError, match="at least 2 accepted"):
        proposed([1, 2], [1, 0])
