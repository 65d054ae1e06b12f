import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

from station.colour import ColourError, delta_e
from station.colour.icc import INTENTS, Profile
from tests import support
from tests.station.colour.profiles import profile_path


def load(name):
    return Profile(profile_path(name).read_bytes(), name)


@pytest.fixture
def press():
    return load("default_cmyk.icc")


def transicc(values, source, target, intent, black_point):
    ends = [end if end.startswith("*") else str(profile_path(end)) for end in (source, target)]
    command = [support.program("transicc", "liblcms2-utils"), "-n", f"-t{INTENTS.index(intent)}"]
    command += ["-i", ends[0], "-o", ends[1], *["-b"] * black_point]
    lines = "".join(" ".join(map(str, row)) + "\n" for row in values)
    printed = subprocess.run(command, input=lines, capture_output=True, text=True, check=True).stdout
    return np.array(printed.split(), dtype=float).reshape(len(values), -1)


@pytest.mark.parametrize("black_point", [False, True])
@pytest.mark.parametrize("intent", INTENTS)
def test_inks_to_lab_agree_with_transicc(press, random, intent, black_point):
    inks = random.uniform(0, 100, (300, 4))
    pleasing = intent in ("perceptual", "saturation")
    lab = "*Lab2" if pleasing and not black_point else "*Lab4"
    apart = delta_e(
        transicc(inks, press.name, lab, intent, black_point), press.to_lab(inks, intent, black_point)
    )
    # Compensated under these two intents, transicc 2.14 and Little CMS 2.18 differ in a* and b*.
    assert apart.max() < (1.5 if pleasing and black_point else 0.001)


@pytest.mark.parametrize("black_point", [False, True])
@pytest.mark.parametrize("intent", INTENTS)
def test_lab_to_inks_agree_with_transicc(press, random, intent, black_point):
    lab = random.uniform([10, -60, -60], [95, 60, 60], (300, 3))
    theirs = transicc(lab, "*Lab4", press.name, intent, black_point)
    assert_allclose(press.from_lab(lab, intent, black_point), theirs, atol=0.02)


@pytest.mark.parametrize("intent", INTENTS)
def test_profile_to_profile_agrees_with_transicc(press, random, intent):
    rgb = random.random((300, 3))
    theirs = transicc(255 * rgb, "srgb.icc", press.name, intent, False)
    assert_allclose(load("srgb.icc").to_profile(rgb, press, intent), theirs, atol=0.05)


def test_a_grey_profile_agrees_with_transicc():
    levels = np.linspace(0, 1, 6)[:, None]
    theirs = transicc(255 * levels, "sgray.icc", "*Lab4", "relative", False)
    assert_allclose(load("sgray.icc").to_lab(levels), theirs, atol=0.01)


def test_black_point_compensation_takes_the_darkest_ink_towards_black(press):
    darkest = press.from_lab([0, 0, 0])
    assert press.to_lab(darkest, black_point=True)[0] < 1 < 8 < press.to_lab(darkest)[0]


def test_what_the_press_prints_is_within_its_reach(press, random):
    for lab in transicc(random.uniform(0, 70, (12, 4)), press.name, "*Lab4", "absolute", False):
        found = press.nearest(lab)
        assert found.reached
        assert found.delta_e < 0.1


def test_a_screen_green_is_out_of_reach_and_no_inks_come_nearer(press, random):
    aim = [87.8, -79.3, 81.0]
    found = press.nearest(aim)
    assert not found.reached
    assert found.delta_e <= press.soft_proof(aim).delta_e
    trials = press.to_lab(100 * random.random((20000, 4)) ** 3, "absolute")
    assert found.delta_e <= delta_e(aim, trials, "de2000").min()
    assert_allclose(
        transicc([found.device], press.name, "*Lab4", "absolute", False)[0], found.lab, atol=0.001
    )


def test_damaged_profiles_are_refused(press):
    gutted = press.data[:128] + bytes(len(press.data) - 128)
    for data, message in ((b"", "not an ICC"), (press.data[:5000], "cut short"), (gutted, "damaged")):
        with pytest.raises(ColourError, match=message):
            Profile(data, "press.icc").to_lab([0, 0, 0, 0])
    with pytest.raises(ColourError, match="CMYK, RGB or grey"):
        load("lab.icc")


def test_without_the_extra_the_message_says_how_to_get_it(press, monkeypatch):
    monkeypatch.setitem(sys.modules, "imagecodecs", None)
    with pytest.raises(ColourError, match="pipx inject tristim imagecodecs"):
        press.to_lab([0, 0, 0, 0])
