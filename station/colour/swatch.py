"""A colour as a screen or a report can show it."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from station.colour.adaptation import adapt
from station.colour.arrays import Floats
from station.colour.colour import Colour
from station.colour.rgb import SRGB, to_hex
from station.colour.viewing import Viewing

__all__ = ["Swatch", "swatch"]

SCREEN_VIEWING = Viewing("D65", 2)


@dataclass(frozen=True)
class Swatch:
    hex: str  # sRGB, such as "#326496"
    in_gamut: bool  # False: clipped to what a screen can show
    approximate: bool  # True: adapted from another illuminant or observer, for want of a spectrum


def screen_rgb(xyz: ArrayLike, white: ArrayLike) -> Floats:
    """Unclipped sRGB, from 0 to 1, of colours seen against `white`."""
    return SRGB.from_xyz(adapt(xyz, white, SRGB.white))


def swatch(colour: Colour) -> Swatch:
    viewing = colour.viewing or SCREEN_VIEWING
    rgb = screen_rgb(colour.xyz(viewing), colour.reference_white(viewing))
    return Swatch(to_hex(rgb), bool(SRGB.contains(rgb)), approximate=viewing != SCREEN_VIEWING)
