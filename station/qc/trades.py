"""What choosing a trade sets for a new standard. Starting points, not any standard's requirements."""

from dataclasses import dataclass

from station.colour import Viewing
from station.qc.errors import QcError


@dataclass(frozen=True)
class Trade:
    viewing: Viewing
    tolerance: str
    spots: int


TRADES = {
    "print": Trade(Viewing("D50", 2), "de2000:2", spots=1),
    "textile": Trade(Viewing("D65", 10), "cmc:1", spots=2),
    "wood": Trade(Viewing("D65", 10), "de76:2", spots=5),
}
NO_TRADE = Trade(Viewing("D65", 10), "slight", spots=1)


def trade_defaults(name: str | None) -> Trade:
    if name is not None and name not in TRADES:
        raise QcError(f"There is no trade {name!r}. Use {', '.join(TRADES)} or none.")
    return NO_TRADE if name is None else TRADES[name]
