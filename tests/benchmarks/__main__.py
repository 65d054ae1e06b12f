"""Runs every benchmark in turn, each in a process of its own: python -m tests.benchmarks [TOPIC...]"""

import os
import platform
import subprocess
import sys
from pathlib import Path

topics = sys.argv[1:] or sorted(
    path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
)
print(
    f"Python {platform.python_version()} on {platform.system()} {platform.machine()}, {os.cpu_count()} cores"
)
failed = []
for topic in topics:
    print(f"\n== {topic}", flush=True)
    if subprocess.run([sys.executable, "-m", f"tests.benchmarks.bench_{topic}"], check=False).returncode:
        failed.append(topic)
sys.exit(f"\nDid not finish: {', '.join(failed)}" if failed else 0)
