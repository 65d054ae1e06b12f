"""Generated spectra that look like inks, woods and dyed cloth. None is a measurement."""

import numpy as np
from numpy.typing import ArrayLike

from station.colour import Viewing, spectrum_to_lab
from station.colour.arrays import Floats

WAVELENGTHS = np.arange(380.0, 731.0, 10.0)
_INK_SURFACE = 0.012  # what a solid reflects however thick it is
_SUBSTRATE = 0.88


def _band(centre: float, width: float) -> Floats:
    return np.asarray(np.exp(-(((WAVELENGTHS - centre) / width) ** 2)))


def _edge(centre: float, width: float) -> Floats:
    """From 0 below the centre to 1 above it."""
    return np.asarray(1 / (1 + np.exp((centre - WAVELENGTHS) / width)))


PAPER = 0.40 + 0.46 * _edge(405, 9) + 0.07 * _band(445, 28)


def _ink(density: Floats) -> Floats:
    return _INK_SURFACE + (PAPER - _INK_SURFACE) * 10**-density


def _wood(blue_end: float, red_end: float, knee: float) -> Floats:
    return blue_end + (red_end - blue_end) * _edge(knee, 75)


def _cloth(absorption: Floats) -> Floats:
    """Kubelka and Munk's reflectance of an opaque layer with this K/S."""
    return 1 + absorption - np.sqrt(absorption**2 + 2 * absorption)


CYAN = _ink(0.06 + 1.65 * _edge(556, 19) + 0.25 * _band(380, 40))
MAGENTA = _ink(0.03 + 1.75 * _band(545, 44) + 0.62 * (1 - _edge(520, 20)))
YELLOW = _ink(0.01 + 1.45 * (1 - _edge(494, 9)))
BLACK = _ink(np.full_like(WAVELENGTHS, 1.95))
CYAN_TINT = 0.36 * PAPER + 0.64 * CYAN  # a 50 % dot that has grown to 64 %
BRAND_RED = _ink(0.05 + 1.55 * (1 - _edge(590, 9)) - 0.25 * _band(440, 40))

OAK = _wood(0.06, 0.62, 590)
WALNUT = _wood(0.035, 0.26, 630)
PINE = _wood(0.10, 0.80, 520)

NAVY = _cloth(4.5 + 13 * _band(595, 70) - 3.9 * _edge(700, 14))
SCARLET = _cloth(0.05 + 9 * _band(515, 48) + 5 * (1 - _edge(480, 25)))
OPTIC_WHITE = 0.25 + 0.58 * _edge(412, 7) + 0.24 * _band(442, 26)
TEAL = _cloth(0.55 + 3.2 * _edge(580, 22) + 1.2 * _band(390, 45))

_TINTS = np.array([1 - _edge(495, 18), _edge(495, 18) - _edge(585, 18), _edge(585, 18)])


def stronger(spectrum: Floats, share: float) -> Floats:
    """With that much more colorant: 0.1 is a tenth more, and a negative share is less."""
    positive = np.maximum(spectrum, 1e-4)
    result: Floats = _SUBSTRATE * (positive / _SUBSTRATE) ** (1 + share)
    return result


def other_dyes(spectrum: Floats) -> Floats:
    """Another recipe's curve. Matched in daylight, it parts from the original under other lights."""
    return spectrum * np.exp(0.30 * _band(470, 25) - 0.28 * _band(530, 28) + 0.55 * _edge(640, 16))


def matched(spectrum: Floats, lab: ArrayLike, viewing: Viewing) -> Floats:
    """The spectrum, smoothly tinted until it has this colour, or as near as a surface gets."""
    step = 1e-4
    for _ in range(12):
        trials = spectrum * np.exp(np.vstack([np.zeros_like(spectrum), step * _TINTS]))
        here, *nudged = spectrum_to_lab(trials, WAVELENGTHS, viewing)
        missing = np.subtract(lab, here)
        if np.abs(missing).max() < 1e-3:
            break
        amounts = np.linalg.lstsq(((np.array(nudged) - here) / step).T, missing)[0]
        spectrum = np.clip(spectrum * np.exp(np.clip(amounts, -1, 1) @ _TINTS), 1e-4, 2)
    return spectrum
