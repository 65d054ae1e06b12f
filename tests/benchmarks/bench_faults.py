"""Over 10,000 faulted exchanges no detectable damage becomes a reading, and nothing hangs."""

import sys
from collections import Counter

from simulators import FaultKind
from tests.drivers.campaign import UNPROTECTED, campaign
from tests.drivers.rig import MODELS

EACH_MODEL = 1000
COLUMNS = ("faulted", "mended", "refused", "undetectable", "wrong", "hung", "next failed")
MUST_BE_ZERO = ("wrong", "hung", "next failed")


def row(name, cells):
    print(f"{name:<14}" + "".join(f"{cell:>14}" for cell in cells), flush=True)


def main():
    row("model", COLUMNS)
    total = Counter()
    for model in MODELS:
        tally = campaign(model, EACH_MODEL, seed=2026)
        total.update(tally)
        row(model, [tally[column] for column in COLUMNS])
    row("all", [total[column] for column in COLUMNS])
    print(f"Target: over 10,000 faulted, and 0 {', 0 '.join(MUST_BE_ZERO)}.\n")
    print("One flipped bit in every measurement, where there is no checksum and no second copy:")
    for model in UNPROTECTED:
        tally = campaign(model, EACH_MODEL, seed=2026, kinds=[FaultKind.BIT_FLIP])
        row(model, [tally[column] for column in COLUMNS])
    return int(any(total[column] for column in MUST_BE_ZERO))


if __name__ == "__main__":
    sys.exit(main())
