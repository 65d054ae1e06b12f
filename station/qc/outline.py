"""The shape of a tolerance around its standard, found by asking its own rules, so any formula draws true."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from station.colour.arrays import Floats
from station.qc.rules import Limits
from station.qc.standard import Standard

# Where a tolerance is open (one-sided limits), the search stops this far out, in CIELAB units.
FARTHEST = 50.0
_STEPS_OUT = np.concatenate([[0.0], np.geomspace(0.005, FARTHEST, 24)])
_HALVINGS = 20
_RAYS = 180


class Outline(NamedTuple):
    """`polygon` is (n, 2) Δa*, Δb*, empty if nothing passes; an open side of `lightness` is infinite."""

    polygon: Floats
    lightness: tuple[float, float]


def tolerance_outline(standard: Standard, *, delta_l: float | None = None, warning: bool = False) -> Outline:
    """The tolerance's widest cut, or its cut at `delta_l`; with `warning`, where the warning band starts."""
    share = standard.tolerance.warning if warning else 1.0
    centre = _inner_point(standard, share)
    if centre is None:
        return Outline(np.empty((0, 2)), (0.0, 0.0))
    lightness = _span(standard, centre, np.array([1.0, 0, 0]), share)
    if delta_l is not None:
        centre = np.array([delta_l, centre[1], centre[2]])
    if not within(standard, centre, share):
        return Outline(np.empty((0, 2)), (lightness.low, lightness.high))
    angles = np.linspace(0, 2 * np.pi, _RAYS, endpoint=False)
    rays = np.column_stack([np.zeros(_RAYS), np.cos(angles), np.sin(angles)])
    edge = centre + rays * np.minimum(_reach(standard, centre, rays, share), FARTHEST)[:, np.newaxis]
    return Outline(edge[:, 1:], (lightness.low, lightness.high))


@lru_cache(maxsize=1024)
def component_limits(standard: Standard, key: str) -> Limits:
    """How far one component ("dl", "da", "db", "dc", "dh") may go while the others are on aim."""
    centre = _inner_point(standard, 1.0)
    if centre is None:
        return Limits()
    hue = math.atan2(standard.lab[2], standard.lab[1])
    axis = {
        "dl": (1, 0, 0),
        "da": (0, 1, 0),
        "db": (0, 0, 1),
        "dc": (0, math.cos(hue), math.sin(hue)),
        "dh": (0, -math.sin(hue), math.cos(hue)),
    }[key]
    return _span(standard, centre, np.array(axis, dtype=np.float64), 1.0)


def within(standard: Standard, delta_lab: Floats, share: float = 1.0) -> NDArray[np.bool_]:
    """Whether differences meet every rule, shrunk to `share`, under the standard's own light."""
    inside = np.ones(delta_lab.shape[:-1], dtype=bool)
    for rule in standard.tolerance.rules:
        values = rule.values(standard.lab, standard.lab + delta_lab, standard.viewing)
        limits = rule.limits.shrunk(share)
        inside &= (values >= limits.low) & (values <= limits.high)
    return inside


def _inner_point(standard: Standard, share: float) -> Floats | None:
    """The standard itself, unless limits such as ΔL* +0.2 to +1 leave it outside or on the edge."""
    if all(rule.limits.low < 0 < rule.limits.high for rule in standard.tolerance.rules):
        return np.zeros(3)
    for reach in (0.5, 2.0, 8.0, 32.0):
        steps = np.linspace(-reach, reach, 33)
        grid = np.stack(np.meshgrid(steps, steps, steps), axis=-1).reshape(-1, 3)
        inside = grid[within(standard, grid, share)]
        if len(inside):
            nearest: Floats = inside[np.linalg.norm(inside - inside.mean(axis=0), axis=1).argmin()]
            return nearest
    return None


def _span(standard: Standard, centre: Floats, axis: Floats, share: float) -> Limits:
    back, forth = _reach(standard, centre, np.stack([-axis, axis]), share).tolist()
    start = float(centre @ axis)
    return Limits(round(start - back, 4), round(start + forth, 4))


def _reach(standard: Standard, centre: Floats, rays: Floats, share: float) -> Floats:
    """How far each ray from the centre runs before it first leaves the tolerance."""
    inside = within(standard, centre + _STEPS_OUT[:, np.newaxis, np.newaxis] * rays, share)
    first_out = np.maximum(inside.argmin(axis=0), 1)
    near, far = _STEPS_OUT[first_out - 1], _STEPS_OUT[first_out]
    for _ in range(_HALVINGS):
        middle = (near + far) / 2
        is_in = within(standard, centre + middle[:, np.newaxis] * rays, share)
        near, far = np.where(is_in, middle, near), np.where(is_in, far, middle)
    return np.where(inside.all(axis=0), np.inf, near)
