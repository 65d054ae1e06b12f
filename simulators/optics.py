"""What lies under the instrument, and how imperfectly it is seen."""

import bisect
import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

BAND_NOISE = 0.0001
DITHER = 1e-6
GAIN_NOISE = 0.0005
DRIFT_PER_READING = -0.00001
LARGEST_DRIFT = -0.002
SURFACE_GLOSS = 0.035


@dataclass(frozen=True)
class Specimen:
    """Reflectance is a factor; XYZ has white at Y = 100."""

    name: str
    wavelengths: Sequence[float]
    reflectance: Sequence[float]
    xyz_d50_2: Sequence[float]
    xyz_d65_2: Sequence[float]
    xyz_d65_10: Sequence[float]

    def at(self, wavelength: float) -> float:
        """Linear between bands, level beyond the ends."""
        above = bisect.bisect_left(self.wavelengths, wavelength)
        if above == 0:
            return self.reflectance[0]
        if above == len(self.wavelengths):
            return self.reflectance[-1]
        low, high = self.wavelengths[above - 1], self.wavelengths[above]
        share = (wavelength - low) / (high - low)
        return (1 - share) * self.reflectance[above - 1] + share * self.reflectance[above]


class Optics:
    """Hands out the specimens in turn, with noise, and with a drift that calibrating removes."""

    def __init__(self, specimens: Iterable[Specimen], noise: float, seed: int | None) -> None:
        self._specimens = _endless(specimens)
        self._noise = noise
        self._random = random.Random(seed)
        self._readings_since_calibration = 0

    def next_specimen(self) -> Specimen:
        self._readings_since_calibration += 1
        return next(self._specimens)

    def calibrate(self) -> None:
        self._readings_since_calibration = 0

    def spectrum(self, specimen: Specimen, wavelengths: Iterable[int]) -> list[float]:
        gain = self._gain()
        return [specimen.at(wavelength) * gain + self._jitter(BAND_NOISE) for wavelength in wavelengths]

    def tristimulus(self, xyz: Sequence[float]) -> list[float]:
        gain = self._gain()
        return [value * (gain + self._jitter(BAND_NOISE)) for value in xyz]

    def dithered(self, spectrum: Iterable[float]) -> list[float]:
        """Changed in the last bits of a float32, even without noise."""
        return [factor + self._random.uniform(0, DITHER) for factor in spectrum]

    def _gain(self) -> float:
        drift = max(DRIFT_PER_READING * self._readings_since_calibration, LARGEST_DRIFT)
        return 1 + drift * self._noise + self._jitter(GAIN_NOISE)

    def _jitter(self, deviation: float) -> float:
        return self._random.gauss(0, deviation * self._noise)


def without_gloss(spectrum: Sequence[float]) -> list[float]:
    """The same surface with the specular reflection excluded."""
    gloss = min(SURFACE_GLOSS, max(0.0, min(spectrum)) / 2)
    return [factor - gloss for factor in spectrum]


def _endless(specimens: Iterable[Specimen]) -> Iterator[Specimen]:
    if isinstance(specimens, Iterator):
        # A generator cannot start over, and may never end: keep only enough for a finite one.
        kept: list[Specimen] = []
        for specimen in specimens:
            if len(kept) < 10_000:
                kept.append(specimen)
            yield specimen
        specimens = kept
    while True:
        empty = True
        for specimen in specimens:
            empty = False
            yield specimen
        if empty:
            raise ValueError("A simulator needs at least one specimen.")
