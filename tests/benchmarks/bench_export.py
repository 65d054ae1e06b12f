"""Memory and speed of a large export: python -m tests.benchmarks.bench_export [MEASUREMENTS [.EXT ...]]"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.bench_compute import TRISTIM
from tests.benchmarks.big_log import big_log

MEASUREMENTS = 1_000_000
TARGET_MB = 200


def export(log, target):
    """Seconds, and the process's peak memory in MB."""
    start = time.perf_counter()
    with subprocess.Popen(
        [*TRISTIM, "export", "--db", log, "--out", target], stderr=subprocess.DEVNULL
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"Exporting {target.name} ended with status {process.returncode}.")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def main():
    count = int(sys.argv[1]) if sys.argv[1:] else MEASUREMENTS
    log = big_log(count)
    for extension in sys.argv[2:] or [".csv"]:
        with tempfile.TemporaryDirectory() as folder:
            target = Path(folder) / f"log{extension}"
            seconds, peak = export(log, target)
            print(
                f"{count:,} measurements to {extension}: "
                f"peak memory {peak:.0f} MB (target under {TARGET_MB}); "
                f"{seconds:.0f} s, {count / seconds:,.0f} a second, "
                f"{target.stat().st_size / 1e6:,.0f} MB written"
            )


if __name__ == "__main__":
    main()
