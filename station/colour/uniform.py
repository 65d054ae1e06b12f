"""The other opponent spaces in which tolerances are written. All take and give shape (..., 3)."""

import numpy as np

from station.colour.arrays import Floats, divide, join, split
from station.colour.chromaticity import uv_prime_to_xy, uv_to_xy, xy_to_xyz, xyz_to_uv, xyz_to_uv_prime
from station.colour.cielab import compress, expand

# ASTM D1535: luminance factor in per cent from Munsell value, highest power first.
_VALUE_POLYNOMIAL = np.array([0.00081939, -0.020484, 0.23352, -0.22533, 1.1914, 0.0])
_DIN99_COS, _DIN99_SIN = np.cos(np.radians(16)), np.sin(np.radians(16))


def xyz_to_luv(xyz: Floats, white: Floats) -> Floats:
    """CIELUV (ISO/CIE 11664-5)."""
    lightness = 116 * compress(xyz[..., 1] / white[1]) - 16
    shift = xyz_to_uv_prime(xyz, white) - xyz_to_uv_prime(white)
    return join(lightness, 13 * lightness * shift[..., 0], 13 * lightness * shift[..., 1])


def luv_to_xyz(luv: Floats, white: Floats) -> Floats:
    uv = divide(luv[..., 1:], 13 * luv[..., :1]) + xyz_to_uv_prime(white)
    return xy_to_xyz(uv_prime_to_xy(uv), white[1] * expand((luv[..., 0] + 16) / 116))


def xyz_to_uvw(xyz: Floats, white: Floats) -> Floats:
    """CIE 1964 U*, V*, W*, in that order. The CIE defined it for Y from 1 to 100."""
    w = 25 * np.cbrt(100 * xyz[..., 1] / white[1]) - 17
    shift = xyz_to_uv(xyz, white) - xyz_to_uv(white)
    return join(13 * w * shift[..., 0], 13 * w * shift[..., 1], w)


def uvw_to_xyz(uvw: Floats, white: Floats) -> Floats:
    uv = divide(uvw[..., :2], 13 * uvw[..., 2:]) + xyz_to_uv(white)
    return xy_to_xyz(uv_to_xy(uv), ((uvw[..., 2] + 17) / 25) ** 3 * white[1] / 100)


def value_to_luminance(value: Floats) -> Floats:
    return np.polyval(_VALUE_POLYNOMIAL, value)


def luminance_to_value(luminance: Floats) -> Floats:
    """Munsell value from the luminance factor in per cent, by Newton's method."""
    slope = np.polyder(_VALUE_POLYNOMIAL)
    # L*/10 is within 0.2 of the root for every surface colour.
    value = (116 * compress(luminance / 100) - 16) / 10
    for _ in range(100):
        step = (value_to_luminance(value) - luminance) / np.polyval(slope, value)
        value = value - step
        if not (np.abs(step) > 1e-12).any():
            break
    return value


def xyz_to_anlab(xyz: Floats, white: Floats) -> Floats:
    """Adams–Nickerson space with the factor 40."""
    vx, vy, vz = split(luminance_to_value(100 * xyz / white))
    return 40 * join(0.23 * vy, vx - vy, 0.4 * (vy - vz))


def anlab_to_xyz(anlab: Floats, white: Floats) -> Floats:
    lightness, a, b = split(anlab / 40)
    vy = lightness / 0.23
    return value_to_luminance(join(vy + a, vy, vy - b / 0.4)) * white / 100


def _hunter_factors(white: Floats) -> tuple[float, float]:
    x, _, z = 100 * white / white[1]
    return 175 * np.sqrt(x / 98.043), 70 * np.sqrt(z / 118.115)


def xyz_to_hunter(xyz: Floats, white: Floats) -> Floats:
    """Hunter L, a, b (ASTM D2244)."""
    x, y, z = split(xyz / white)
    ka, kb = _hunter_factors(white)
    root = np.sqrt(np.abs(y))
    return join(100 * np.copysign(root, y), ka * divide(x - y, root), kb * divide(y - z, root))


def hunter_to_xyz(hunter: Floats, white: Floats) -> Floats:
    lightness, a, b = split(hunter)
    ka, kb = _hunter_factors(white)
    root = np.abs(lightness) / 100
    y = root * lightness / 100
    return join(y + a / ka * root, y, y - b / kb * root) * white


def lab_to_din99(lab: Floats) -> Floats:
    """DIN99 with kE = kCH = 1 (DIN 6176, ASTM D2244)."""
    lightness, a, b = split(lab)
    e = a * _DIN99_COS + b * _DIN99_SIN
    f = 0.7 * (b * _DIN99_COS - a * _DIN99_SIN)
    g = 0.045 * np.hypot(e, f)
    scale = divide(np.log1p(g), g)
    return join(np.copysign(105.509 * np.log1p(0.0158 * np.abs(lightness)), lightness), scale * e, scale * f)


def din99_to_lab(din99: Floats) -> Floats:
    lightness, a, b = split(din99)
    chroma = 0.045 * np.hypot(a, b)
    scale = divide(np.expm1(chroma), chroma)
    e, f = scale * a, scale * b / 0.7
    return join(
        np.copysign(np.expm1(np.abs(lightness) / 105.509) / 0.0158, lightness),
        e * _DIN99_COS - f * _DIN99_SIN,
        e * _DIN99_SIN + f * _DIN99_COS,
    )
