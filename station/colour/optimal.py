"""The optimal-colour (MacAdam) limit: what a surface can look like without fluorescence."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from station.colour.arrays import Floats, as_rows, frozen
from station.colour.chromaticity import xy_to_xyz, xyz_to_xy
from station.colour.tables import matching_functions
from station.colour.viewing import Viewing

__all__ = ["is_surface_colour", "luminance_limit"]

_BAND_NM = 3
# In XYZ units: instrument noise on a black or a white is not worth a warning.
_SLACK = 0.05


def _contributions(viewing: Viewing) -> Floats:
    """What each nanometre adds to XYZ at full reflectance."""
    parts = np.maximum(viewing.spectral_power(), 0)[:, None] * matching_functions(viewing.observer)
    return frozen(parts * viewing.white / parts.sum(axis=0))


@lru_cache(maxsize=8)
def _faces(viewing: Viewing) -> tuple[Floats, Floats]:
    """Unit normals and distances of the planes that bound the solid of all surface colours.

    The solid is a sum of line segments, one for each band, so each face is spanned by two of them.
    """
    parts = _contributions(viewing)
    bands = np.add.reduceat(parts, np.arange(0, len(parts), _BAND_NM))
    first, second = np.triu_indices(len(bands), 1)
    normals = np.cross(bands[first], bands[second])
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    normals = normals[lengths[:, 0] > 1e-14] / lengths[lengths[:, 0] > 1e-14]
    distances = np.maximum(normals @ bands.T, 0).sum(axis=1)
    opposite = distances - normals @ viewing.white
    return frozen(np.concatenate([normals, -normals])), frozen(np.concatenate([distances, opposite]))


def luminance_limit(xy: ArrayLike, viewing: Viewing) -> float:
    """The highest Y that a non-fluorescent surface can have at one chromaticity; 0 outside the locus."""
    if as_rows(xy, 2, "A chromaticity")[1] <= 0:
        return 0.0
    normals, distances = _faces(viewing)
    approach = normals @ xy_to_xyz(xy, 1.0)
    facing = approach > 1e-9
    return max(float((distances[facing] / approach[facing]).min()), 0.0)


def is_surface_colour(xyz: ArrayLike, viewing: Viewing) -> bool:
    """False for one XYZ beyond the limit: a light, a fluorescent sample or a typing error."""
    normals, distances = _faces(viewing)
    return bool((normals @ as_rows(xyz, 3, "XYZ") - distances).max() <= _SLACK)


def optimal_contour(luminance: float, viewing: Viewing) -> Floats:
    """xy of the optimal colours with this Y, in order round the white; shape (n, 2)."""
    # An optimal colour reflects one stretch of the spectrum, which may wrap round its ends.
    running = np.cumsum(np.concatenate([np.zeros((1, 3)), *[_contributions(viewing)] * 2]), axis=0)
    luminance = min(max(luminance, 0.01), 100.0)
    edges = running[: len(running) // 2 + 1, 1]
    # A corner wherever either end of the stretch passes a whole nanometre.
    starts = np.sort(np.concatenate([edges, (edges - luminance) % 100]))

    def total_up_to(y: Floats) -> Floats:
        return np.column_stack([np.interp(y, running[:, 1], channel) for channel in running.T])

    return xyz_to_xy(total_up_to(starts + luminance) - total_up_to(starts))
