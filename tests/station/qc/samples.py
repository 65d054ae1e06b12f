"""Colours and standards that the QC tests share."""

import numpy as np

from station.colour import Colour, Viewing
from station.qc import StandardChanges, judge, new_standard

D65 = Viewing("D65", 10)
D50 = Viewing("D50", 2)
NM = np.arange(400.0, 701.0, 10.0)
BLUE = Colour.from_spectrum(NM, 0.6 - 0.5 * np.exp(-(((NM - 600) / 60) ** 2)))
BLUE_BATCH = Colour.from_spectrum(NM, 0.6 - 0.51 * np.exp(-(((NM - 605) / 60) ** 2)))
RED = (50, 30, 20)


def lab(*values, viewing=D65):
    return Colour.from_lab(values, viewing)


def flat(reflectance):
    return Colour.from_spectrum(NM, np.full(len(NM), reflectance))


def standard_of(colour=RED, name="Standard", **settings):
    colour = colour if isinstance(colour, Colour) else lab(*colour)
    return new_standard(name, colour, StandardChanges(**settings))


def off_by(standard, *deltas):
    """The verdict on spots that lie so far from the standard."""
    return judge(standard, [lab(*(standard.lab + delta), viewing=standard.viewing) for delta in deltas])
