"""A look at a pair under the shop's lights, for standards that do not make them a rule."""

from station.colour import Colour, Viewing
from station.qc.judging import metamerism_index
from station.qc.standard import Standard
from station.qc.verdict import OtherLight

_SHOP_LIGHTS = ("A", "F11")


def worst_shop_light(standard: Standard, colour: Colour) -> OtherLight:
    """The one under which the pair differs most, in the standard's formula. Both need a spectrum."""
    own_difference = colour.lab(standard.viewing) - standard.lab
    found = []
    for name in _SHOP_LIGHTS:
        light = Viewing(name, standard.viewing.observer)
        aim, lab = standard.colour.lab(light), colour.lab(light)
        delta_e = standard.tolerance.formula.between(aim, lab, light)
        found.append(OtherLight(name, float(delta_e), float(metamerism_index(own_difference, lab - aim))))
    return max(found, key=lambda each: each.delta_e)
