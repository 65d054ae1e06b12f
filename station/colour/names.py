"""Colours in words: ISCC–NBS names for surfaces, hue names for lights."""

from bisect import bisect
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from station.colour.arrays import Floats, as_rows, frozen, split
from station.colour.conversion import convert
from station.colour.locus import DominantWavelength
from station.colour.munsell import MUNSELL_VIEWING
from station.colour.tables import data_lines

__all__ = ["ColourName", "colour_name"]

# The 267 names are numbered so that each of the 29 intermediate names is a run: its first number,
# that name, and the one of the 13 hue names it belongs to. Spelling is the system's own.
_RUNS = (
    (1, "pink", "pink"),
    (11, "red", "red"),
    (25, "yellowish pink", "pink"),
    (34, "reddish orange", "orange"),
    (40, "reddish brown", "brown"),
    (48, "orange", "orange"),
    (55, "brown", "brown"),
    (66, "orange yellow", "yellow"),
    (74, "yellowish brown", "brown"),
    (82, "yellow", "yellow"),
    (94, "olive brown", "olive"),
    (97, "greenish yellow", "yellow"),
    (106, "olive", "olive"),
    (115, "yellow green", "yellow green"),
    (123, "olive green", "olive"),
    (129, "yellowish green", "green"),
    (139, "green", "green"),
    (158, "bluish green", "green"),
    (167, "greenish blue", "blue"),
    (176, "blue", "blue"),
    (194, "purplish blue", "blue"),
    (205, "violet", "purple"),
    (216, "purple", "purple"),
    (236, "reddish purple", "purple"),
    (246, "purplish pink", "pink"),
    (254, "purplish red", "red"),
    (263, "white", "white"),
    (264, "gray", "gray"),
    (267, "black", "black"),
)

# The wavelength in nm from which each name holds; negative ones are complementary.
_LIGHT_HUES = (
    (-700, "bluish purple"),
    (-563, "purple"),
    (-545, "reddish purple"),
    (-505, "purplish red"),
    (-495, "red"),
    (0, "bluish purple"),
    (430, "purplish blue"),
    (465, "blue"),
    (482, "greenish blue"),
    (487, "blue-green"),
    (493, "bluish green"),
    (498, "green"),
    (530, "yellowish green"),
    (559, "yellow-green"),
    (570, "greenish yellow"),
    (575, "yellow"),
    (580, "yellowish orange"),
    (586, "orange"),
    (597, "reddish orange"),
    (610, "red"),
)
_WHITE_BELOW_PURITY = 0.1
_PALE_BELOW_PURITY = 0.4


@dataclass(frozen=True)
class ColourName:
    """An ISCC–NBS name at Kelly's three levels."""

    number: int  # 1 to 267
    full: str  # "moderate yellowish brown"
    intermediate: str  # "yellowish brown"
    hue: str  # "brown"


@cache
def _centroids() -> tuple[list[str], Floats]:
    """The names and their centroids as Munsell hue, value and chroma."""
    rows = [line.split(",") for line in data_lines("iscc_nbs.csv")[1:]]
    codes = [list(bytes.fromhex(code)) for _, code in rows]
    return [name for name, _ in rows], frozen(convert(codes, "rgb8", "munsell", MUNSELL_VIEWING).values)


def colour_name(munsell: ArrayLike) -> ColourName:
    """The name of the centroid nearest to one colour, given as Munsell hue, value and chroma."""
    names, centroids = _centroids()
    hue, value, chroma = split(as_rows(munsell, 3, "Munsell"))
    hues, values, chromas = split(centroids)
    hue_chord_squared = 4 * chroma * chromas * np.sin((hue - hues) * np.pi / 100) ** 2
    # A name's block is about twice as long in chroma as in value or hue.
    distances = 4 * (value - values) ** 2 + 4 * hue_chord_squared + (chroma - chromas) ** 2
    number = int(distances.argmin()) + 1
    _, intermediate, hue_name = _RUNS[bisect(_RUNS, number, key=lambda run: run[0]) - 1]
    return ColourName(number, names[number - 1], intermediate, hue_name)


def light_name(dominant: DominantWavelength | None) -> str:
    if dominant is None or dominant.excitation_purity < _WHITE_BELOW_PURITY:
        return "white"
    _, hue = _LIGHT_HUES[bisect(_LIGHT_HUES, dominant.nanometres, key=lambda band: band[0]) - 1]
    return f"pale {hue}" if dominant.excitation_purity < _PALE_BELOW_PURITY else hue
