"""Colours made ready to lie under a simulated instrument."""

from simulators import Specimen
from station.colour import Colour, ColourError, Viewing


def specimen(name: str, colour: Colour) -> Specimen:
    if colour.wavelengths is None:
        raise ColourError(f"{name} has no spectrum, and a simulator needs one. Use a file of spectra.")
    return Specimen(
        name,
        colour.wavelengths,
        colour.values.tolist(),
        xyz_d50_2=colour.xyz(Viewing("D50", 2)).tolist(),
        xyz_d65_2=colour.xyz(Viewing("D65", 2)).tolist(),
        xyz_d65_10=colour.xyz(Viewing("D65", 10)).tolist(),
    )
