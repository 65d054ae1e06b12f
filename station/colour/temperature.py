"""Correlated colour temperature and Duv: the nearest point of the Planckian locus in UCS 1960."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from station.colour.arrays import Floats
from station.colour.chromaticity import xyz_to_uv
from station.colour.illuminants import black_body
from station.colour.tables import matching_functions

__all__ = ["Temperature", "colour_temperature"]

# Further from the locus than this, the CIE gives a light no colour temperature.
LARGEST_DUV = 0.05
_MIRED_RANGE = (10.0, 1000.0)  # 100,000 to 1,000 K


@dataclass(frozen=True)
class Temperature:
    kelvin: float
    duv: float  # positive above the locus (greenish), negative below it (pinkish)


def planckian_xyz(kelvin: ArrayLike, observer: int = 2) -> Floats:
    """XYZ of black bodies, at no particular luminance."""
    return black_body(kelvin) @ matching_functions(observer)


def colour_temperature(xyz: ArrayLike) -> Temperature | None:
    """Of one XYZ for the 2° observer. None for black, beyond |Duv| 0.05, or outside 1,000 to 100,000 K."""
    if not np.sum(xyz) > 0:
        return None
    uv = xyz_to_uv(xyz)
    low, high = _MIRED_RANGE[0] - 1, _MIRED_RANGE[1] + 1
    # Each round narrows the search tenfold, down to a millionth of a mired.
    for _ in range(9):
        mireds = np.linspace(low, high, 21)
        offsets = uv - xyz_to_uv(planckian_xyz(1e6 / mireds))
        distances = np.hypot(offsets[:, 0], offsets[:, 1])
        best = int(distances.argmin())
        low, high = mireds[max(best - 1, 0)], mireds[min(best + 1, 20)]
    if distances[best] > LARGEST_DUV or not _MIRED_RANGE[0] <= round(mireds[best], 3) <= _MIRED_RANGE[1]:
        return None
    return Temperature(float(1e6 / mireds[best]), float(np.copysign(distances[best], offsets[best, 1])))
