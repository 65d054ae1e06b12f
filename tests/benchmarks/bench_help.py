"""`tristim --help`, whole process, against importing numpy: python -m tests.benchmarks.bench_help"""

import sys
import tempfile
from pathlib import Path

from tests.benchmarks.bench_compute import TRISTIM, best_times

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        imports = ([sys.executable, "-c", f"import {module}"] for module in ("numpy", "click"))
        peer, floor, own = best_times(Path(folder, "output"), *imports, [*TRISTIM, "--help"])
    print(f"tristim --help {own:.3f} s, `import numpy` {peer:.3f} s: {peer / own:.2f}x as fast (target 1x)")
    print(f"floor, starting Python with click: {floor:.3f} s; we take {own / floor:.2f}x that")
