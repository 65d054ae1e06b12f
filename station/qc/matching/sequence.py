"""Ordering rolls so that neighbours match (tapering)."""

import numpy as np
from numpy.typing import NDArray

from station.colour.arrays import Floats

Order = NDArray[np.intp]
_GAIN = 1e-9
_LONGEST_MOVE = 3
# Small lots are solved from several starts; beyond this many rolls one start is as good and much quicker.
_ROLLS_OVER_ALL_STARTS = 600


def neighbour_order(differences: Floats) -> Order:
    """A path through all pieces with small steps. Steps are squared: one visible seam outweighs many faint.

    A local search (2-opt and moves of short stretches), so good, but not proven best.
    """
    count = len(differences)
    if count < 3:
        return np.arange(count)
    # A made-up piece that matches everything closes the path into a ring, which frees both its ends.
    costs = np.pad(differences**2, (0, 1))
    outermost_first = np.argsort(-differences.sum(axis=1), kind="stable")
    starts = outermost_first[: max(1, _ROLLS_OVER_ALL_STARTS // count)]
    rings = [_improved(_nearest_first(costs, int(start)), costs) for start in starts]
    return min(rings, key=lambda ring: float(costs[ring[:-1], ring[1:]].sum()))[1:-1]


def steps_along(differences: Floats, order: Order) -> Floats:
    return differences[order[:-1], order[1:]]


def _nearest_first(costs: Floats, start: int) -> Order:
    """A ring from the made-up piece back to it, always going on to the nearest piece left."""
    closing = len(costs) - 1
    ring, taken = [closing, start], np.zeros(len(costs), dtype=bool)
    taken[ring] = True
    while not taken.all():
        ring.append(int(np.where(taken, np.inf, costs[ring[-1]]).argmin()))
        taken[ring[-1]] = True
    return np.array([*ring, closing])


def _improved(ring: Order, costs: Floats) -> Order:
    while _reverse_stretches(ring, costs) | _move_stretches(ring, costs):
        pass
    return ring


def _reverse_stretches(ring: Order, costs: Floats) -> bool:
    changed = False
    for first in range(1, len(ring) - 2):
        before, head = ring[first - 1], ring[first]
        tails, afters = ring[first + 1 : -1], ring[first + 2 :]
        gains = costs[before, head] + costs[tails, afters] - costs[before, tails] - costs[head, afters]
        if gains.max() > _GAIN:
            end = first + 2 + int(gains.argmax())
            ring[first:end] = ring[first:end][::-1].copy()
            changed = True
    return changed


def _move_stretches(ring: Order, costs: Floats) -> bool:
    changed = False
    for length in range(1, _LONGEST_MOVE + 1):
        for first in range(1, len(ring) - length):
            stretch = ring[first : first + length].copy()
            before, after = ring[first - 1], ring[first + length]
            saved = costs[before, stretch[0]] + costs[stretch[-1], after] - costs[before, after]
            rest = np.concatenate([ring[:first], ring[first + length :]])
            lefts, rights = rest[:-1], rest[1:]
            for piece in (stretch, stretch[::-1]):
                added = costs[piece[0], lefts] + costs[piece[-1], rights] - costs[lefts, rights]
                if saved - added.min() > _GAIN:
                    ring[:] = np.insert(rest, int(added.argmin()) + 1, piece)
                    changed = True
                    break
    return changed
