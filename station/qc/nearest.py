"""Which standard is this?"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from station.colour import Colour, delta_e
from station.qc.judging import judge
from station.qc.standard import Standard
from station.qc.verdict import Verdict


@dataclass(frozen=True)
class Match:
    """`distance` is ΔE00 under the standard's light: one yardstick, whatever each tolerance's formula."""

    standard: Standard
    distance: float
    verdict: Verdict


def comparable(standard: Standard, colour: Colour) -> bool:
    return colour.has_spectrum or standard.viewings == (colour.viewing,)


def nearest_standards(colour: Colour, standards: Iterable[Standard], count: int = 5) -> list[Match]:
    """The nearest first, among those that the colour can be compared with."""
    candidates = [standard for standard in standards if comparable(standard, colour)]
    if not candidates:
        return []
    labs = {viewing: colour.lab(viewing) for viewing in {standard.viewing for standard in candidates}}
    aims = np.array([standard.lab for standard in candidates])
    distances = delta_e(aims, np.array([labs[standard.viewing] for standard in candidates]), "de2000")
    return [
        Match(candidates[index], float(distances[index]), judge(candidates[index], [colour]))
        for index in np.argsort(distances, kind="stable")[:count]
    ]
