"""`tristim compute`, whole process, against its peers: python -m tests.benchmarks.bench_compute"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from station.colour import Viewing
from station.formats import read_file

SPECTRA = 20_000
ROUNDS = 5
WAVELENGTHS = np.arange(380, 731, 10)
TRISTIM = [sys.executable, "-c", "from station.cli.main import run; run()"]


def write_ti3(path, count):
    """A printer chart as ArgyllCMS saves one, with smooth random spectra."""
    random = np.random.default_rng(0)
    height, phase, period = random.uniform((5, 0, 30), (40, 6.3, 90), (count, 3)).T[:, :, None]
    spectra = 48 + height * np.sin(WAVELENGTHS / period + phase)
    table = np.column_stack([np.arange(1, count + 1), random.uniform(0, 100, (count, 6)), spectra])
    fields = ["SAMPLE_ID RGB_R RGB_G RGB_B XYZ_X XYZ_Y XYZ_Z", *(f"SPEC_{nm}" for nm in WAVELENGTHS)]
    header = f"""CTI3
DEVICE_CLASS "OUTPUT"
COLOR_REP "RGB_XYZ"
TARGET_INSTRUMENT "GretagMacbeth i1 Pro"
SPECTRAL_BANDS "{len(WAVELENGTHS)}"
SPECTRAL_START_NM "{WAVELENGTHS[0]}"
SPECTRAL_END_NM "{WAVELENGTHS[-1]}"
NUMBER_OF_FIELDS {table.shape[1]}
BEGIN_DATA_FORMAT
{" ".join(fields)}
END_DATA_FORMAT
NUMBER_OF_SETS {count}
BEGIN_DATA"""
    formats = ["%d"] + ["%.5f"] * (table.shape[1] - 1)
    np.savetxt(path, table, formats, header=header, footer="END_DATA", comments="")
    return path


def best_times(output, *commands):
    """The fastest of several rounds each, taken in turn so that a busy machine slows all alike."""
    best = [float("inf")] * len(commands)
    for _ in range(ROUNDS):
        for index, command in enumerate(commands):
            with output.open("wb") as file:
                start = time.perf_counter()
                subprocess.run(command, stdout=file, stderr=subprocess.DEVNULL, check=True)
                best[index] = min(best[index], time.perf_counter() - start)
    return best


def compute(path):
    return [*TRISTIM, "compute", "--json", "--illuminant", "D50", "--observer", "2", path]


def against_spec2cie(folder, chart, floor):
    if not shutil.which("spec2cie"):
        print("spec2cie is not installed (Debian: argyll), so that comparison is left out.")
        return
    output, converted = folder / "ours.jsonl", folder / "theirs.ti3"
    theirs, ours = best_times(output, ["spec2cie", "-n", chart, converted], compute(chart))
    our_lab = np.array([json.loads(line)["Lab"] for line in output.read_text(encoding="utf-8").splitlines()])
    their_lab = np.array([sample.colour.lab(Viewing("D50", 2)) for sample in read_file(converted).samples])
    worst = np.linalg.norm(our_lab - their_lab, axis=1).max()
    print(
        f"{SPECTRA:,} spectra: {ours:.2f} s, spec2cie {theirs:.2f} s: "
        f"{theirs / ours:.1f} times as fast (target 4); "
        f"{ours / floor:.1f} times the floor; results agree within {worst:.2f} dE*ab"
    )


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # As in an installed copy, no contender compiles its modules anew in every round.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(folder / "bytecode")
        one, chart, tenfold = (
            write_ti3(folder / f"{count}.ti3", count) for count in (1, SPECTRA, 10 * SPECTRA)
        )
        output = folder / "output"
        imports = ([sys.executable, "-c", f"import {modules}"] for modules in ("numpy, click", "colour"))
        floor, peer, single = best_times(output, *imports, compute(one))
        print(f"Floor, starting Python with numpy and click: {floor:.2f} s")
        print(
            f"One sample: {single:.2f} s, `import colour` {peer:.2f} s: "
            f"{peer / single:.1f} times as fast (target 3); "
            f"{single / floor:.1f} times the floor"
        )
        against_spec2cie(folder, chart, floor)
        small, large = best_times(output, compute(chart), compute(tenfold))
        print(
            f"Ten times the file: {large:.2f} s against {small:.2f} s: "
            f"{large / small:.1f} times (target at most 12)"
        )


if __name__ == "__main__":
    main()
