"""Grey-scale ratings of fastness tests: change in colour (ISO 105-A05) and staining (ISO 105-A04)."""

import math
from bisect import bisect_right
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from station.colour import lab_to_lch
from station.qc.rules import component

_STEPS = ("5", "4-5", "4", "3-4", "3", "2-3", "2", "1-2", "1")
# A step holds up to, but not including, its ΔEF.
_CHANGE_BOUNDS = (0.40, 1.25, 2.10, 2.95, 4.10, 5.80, 8.20, 11.60)
_STAINING_FLOORS = (4.75, 4.25, 3.75, 3.25, 2.75, 2.25, 1.75, 1.25)


@dataclass(frozen=True)
class GreyRating:
    """`step` is what is reported, 5 (no change) to 1; `difference` is the ΔEF or ΔEGS behind it."""

    step: str
    decimal: float
    difference: float


def change_rating(original_lab: ArrayLike, tested_lab: ArrayLike) -> GreyRating:
    original, tested = np.asarray(original_lab, dtype=np.float64), np.asarray(tested_lab, dtype=np.float64)
    delta_l, delta_c, delta_h = (float(component(key, original, tested)) for key in ("dl", "dc", "dh"))
    (_, chroma_1, hue_1), (_, chroma_2, hue_2) = lab_to_lch(original), lab_to_lch(tested)
    mean_chroma = (chroma_1 + chroma_2) / 2
    mean_hue = (hue_1 + hue_2) / 2 + (180 if abs(hue_2 - hue_1) > 180 else 0)
    from_blue = abs((mean_hue - 280 + 180) % 360 - 180)
    blue_correction = delta_c * mean_chroma * math.exp(-((from_blue / 30) ** 2)) / 100
    difference = math.hypot(
        delta_l,
        (delta_c - blue_correction) / (1 + (0.02 * mean_chroma) ** 2),
        (delta_h - blue_correction) / (1 + (0.01 * mean_chroma) ** 2),
    )
    decimal = 5 - difference / 1.7 if difference <= 3.4 else 5 - math.log2(difference / 0.85)
    return GreyRating(
        _STEPS[bisect_right(_CHANGE_BOUNDS, round(difference, 2))], max(decimal, 1.0), difference
    )


def staining_rating(unstained_lab: ArrayLike, stained_lab: ArrayLike) -> GreyRating:
    delta_l, delta_a, delta_b = np.subtract(stained_lab, unstained_lab).tolist()
    difference = math.hypot(delta_l, delta_a, delta_b) - 0.4 * math.hypot(delta_a, delta_b)
    decimal = 6.1 - 1.45 * math.log(difference) if difference > 0 else math.inf
    if decimal > 4:
        decimal = 5 - 0.23 * difference
    steps_down = sum(round(decimal, 2) < floor for floor in _STAINING_FLOORS)
    return GreyRating(_STEPS[steps_down], max(decimal, 1.0), difference)
