"""Colorimetry on numpy arrays.

Public are the names in `__all__`, here and in those submodules that have one. The submodules
for the colour lab are not imported here, so that grading a sample does not pay for them.
"""

from station.colour.cielab import lab_to_lch, lab_to_xyz, lch_to_lab, xyz_to_lab
from station.colour.colour import Colour
from station.colour.conditions import Conditions
from station.colour.difference import delta_e
from station.colour.errors import ColourError
from station.colour.illuminants import ILLUMINANTS
from station.colour.integration import spectrum_to_lab, spectrum_to_xyz
from station.colour.viewing import Viewing

__all__ = [
    "ILLUMINANTS",
    "Colour",
    "ColourError",
    "Conditions",
    "Viewing",
    "delta_e",
    "lab_to_lch",
    "lab_to_xyz",
    "lch_to_lab",
    "spectrum_to_lab",
    "spectrum_to_xyz",
    "xyz_to_lab",
]
