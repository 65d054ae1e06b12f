"""The two interpolations that colorimetry prescribes: Lagrange for reflectance, Sprague for lamps."""

import numpy as np

from station.colour.arrays import Floats

# Beyond this ratio between neighbouring steps a polynomial magnifies noise, so a line is used.
_MOST_UNEVEN = 4.0

# CIE 167:2005: two further points before the first, from the first six, and the quintic's coefficients.
_SPRAGUE_PADDING = np.array([[884, -1960, 3033, -2648, 1080, -180], [508, -540, 488, -367, 144, -24]]) / 209
_SPRAGUE_QUINTIC = (
    np.array(
        [
            [0, 0, 24, 0, 0, 0],
            [2, -16, 0, 16, -2, 0],
            [-1, 16, -30, 16, -1, 0],
            [-9, 39, -70, 66, -33, 7],
            [13, -64, 126, -124, 61, -12],
            [-5, 25, -50, 50, -25, 5],
        ]
    )
    / 24
)


def lagrange_matrix(known: Floats, wanted: Floats) -> Floats:
    """The matrix that takes values at `known` to values at `wanted`.

    Cubic, but quadratic in the first and last interval (ASTM E2022); beyond the ends the end
    value holds (ASTM E308).
    """
    wanted = np.clip(wanted, known[0], known[-1])
    intervals = np.clip(np.searchsorted(known, wanted, side="right") - 1, 0, len(known) - 2)
    matrix = np.zeros((len(wanted), len(known)))
    for interval in sorted(set(intervals.tolist())):
        rows = intervals == interval
        nodes = range(max(interval - 1, 0), min(interval + 3, len(known)))
        steps = np.diff(known[nodes.start : nodes.stop])
        if steps.max() > _MOST_UNEVEN * steps.min():
            nodes = range(interval, interval + 2)
        for node in nodes:
            others = known[[other for other in nodes if other != node]]
            matrix[rows, node] = ((wanted[rows, None] - others) / (known[node] - others)).prod(axis=1)
    return matrix


def sprague(known: Floats, values: Floats, wanted: Floats) -> Floats:
    """Sprague's quintic through evenly spaced values; beyond the ends the end value holds."""
    before = _SPRAGUE_PADDING @ values[:6]
    after = (_SPRAGUE_PADDING @ values[:-7:-1])[::-1]
    padded = np.concatenate([before, values, after])
    position = np.interp(wanted, known, np.arange(len(known)))
    interval = np.minimum(position.astype(int), len(known) - 2)
    coefficients = padded[interval[:, None] + np.arange(6)] @ _SPRAGUE_QUINTIC.T
    powers = (position - interval)[:, None] ** np.arange(6)
    result: Floats = (coefficients * powers).sum(axis=1)
    return result
