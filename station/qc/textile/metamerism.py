"""A look at a pair under the shop's lights, for standards that do not make them a rule."""

from dataclasses import dataclass

from station.colour import Colour, Viewing
from station.qc.judging import metamerism_index
from station.qc.standard import Standard

_SHOP_LIGHTS = ("A", "F11")


@dataclass(frozen=True)
class ShopLight:
    illuminant: str
    index: float
    delta_e: float


def worst_shop_light(standard: Standard, colour: Colour) -> ShopLight:
    """The one under which the pair differs most, in the standard's formula. Both need a spectrum."""
    own_difference = colour.lab(standard.viewing) - standard.lab
    found = []
    for name in _SHOP_LIGHTS:
        light = Viewing(name, standard.viewing.observer)
        aim, lab = standard.colour.lab(light), colour.lab(light)
        index = metamerism_index(own_difference, lab - aim)
        found.append(
            ShopLight(name, float(index), float(standard.tolerance.formula.between(aim, lab, light)))
        )
    return max(found, key=lambda each: each.delta_e)
