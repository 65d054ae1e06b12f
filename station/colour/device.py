"""Rearrangements of RGB: HSV, HSL and uncalibrated CMYK. Hue is in degrees, the rest from 0 to 1."""

import numpy as np

from station.colour.arrays import Floats, divide, join, split

# Below this, the difference between the channels is rounding, and the colour a grey.
_GREY = 1e-9


def _hue_and_range(rgb: Floats) -> tuple[Floats, Floats]:
    red, green, blue = split(rgb)
    highest = rgb.max(axis=-1)
    spread = highest - rgb.min(axis=-1)
    spread = np.where(spread < _GREY, 0.0, spread)
    sixths = np.select(
        [spread == 0, highest == red, highest == green],
        [0.0, divide(green - blue, spread), 2 + divide(blue - red, spread)],
        4 + divide(red - green, spread),
    )
    return np.round(60 * sixths, 10) % 360, spread


def _from_hue(hue: Floats, highest: Floats, spread: Floats) -> Floats:
    sixths = (hue[..., None] / 60 + np.array([5, 3, 1])) % 6
    rgb: Floats = highest[..., None] - spread[..., None] * np.clip(np.minimum(sixths, 4 - sixths), 0, 1)
    return rgb


def rgb_to_hsv(rgb: Floats) -> Floats:
    hue, spread = _hue_and_range(rgb)
    highest = rgb.max(axis=-1)
    return join(hue, divide(spread, highest), highest)


def hsv_to_rgb(hsv: Floats) -> Floats:
    hue, saturation, value = split(hsv)
    return _from_hue(hue, value, np.asarray(saturation * value))


def rgb_to_hsl(rgb: Floats) -> Floats:
    hue, spread = _hue_and_range(rgb)
    lightness = (rgb.max(axis=-1) + rgb.min(axis=-1)) / 2
    return join(hue, divide(spread, 1 - np.abs(2 * lightness - 1)), lightness)


def hsl_to_rgb(hsl: Floats) -> Floats:
    hue, saturation, lightness = split(hsl)
    spread = np.asarray(saturation * (1 - np.abs(2 * lightness - 1)))
    return _from_hue(hue, np.asarray(lightness + spread / 2), spread)


def cmy_to_cmyk(cmy: Floats) -> Floats:
    black = cmy.min(axis=-1, keepdims=True)
    return np.concatenate([divide(cmy - black, 1 - black), black], axis=-1)


def cmyk_to_cmy(cmyk: Floats) -> Floats:
    return cmyk[..., :3] * (1 - cmyk[..., 3:]) + cmyk[..., 3:]
