"""The things that go wrong between an instrument and its computer."""

from dataclasses import dataclass
from enum import StrEnum


class FaultKind(StrEnum):
    SILENCE = "silence"
    CUT = "cut"
    LATE = "late"
    DOUBLE = "double"
    FLIP = "flip"
    BIT_FLIP = "bit-flip"
    NOISE = "noise"
    UNPLUG = "unplug"
    ERROR = "error"
    POWER_CYCLE = "power-cycle"


# These happen inside the instrument when it is triggered; the others happen to a reply on its way.
INSTRUMENT_FAULTS = (FaultKind.ERROR, FaultKind.POWER_CYCLE)


@dataclass
class Fault:
    """Hits `times` measurements, after sparing the first `after`.

    A cable fault hits the first reply that carries the sample's values. With `reply` it hits instead the
    reply of that number, counted from 0 from now on, whatever that carries.
    """

    kind: FaultKind
    times: int = 1
    after: int = 0
    reply: int | None = None

    def strikes(self) -> bool:
        """Count one measurement, and say whether it is hit."""
        if self.after > 0:
            self.after -= 1
            return False
        self.times -= 1
        return self.times >= 0
