"""Which chain this station writes, and how far it had got.

It is kept outside the log, so that a log that was put back to an earlier state is noticed.
"""

import hashlib
import platform
import re
import secrets
from pathlib import Path

from db.chain import Head
from station.workflow.settings import read_json, write_json


class StationMark:
    def __init__(self, settings_path: Path) -> None:
        # A file of its own: it is rewritten after every commit, and must not put the settings at risk.
        self._path = settings_path.with_name(settings_path.name.replace(".settings.json", ".station.json"))
        # A folder that is copied to another computer or place brings this file along.
        place = f"{platform.node()} {self._path.resolve()}"
        self._place = hashlib.sha256(place.encode("utf-8", "replace")).hexdigest()[:16]
        self._head: Head | None = None
        self._is_saved = True

    def read(self) -> Head | None:
        stored = read_json(self._path) if self._is_saved else {}
        match stored:
            case {"place": self._place, "station": str(station), "seq": int(seq), "link": str(link)}:
                self._head = Head(station, seq, link)
        return self._head

    def write(self, head: Head) -> None:
        self._head = head
        values = {"place": self._place, "station": head.station, "seq": head.seq, "link": head.link}
        self._is_saved = write_json(self._path, values)

    def begin(self) -> Head:
        """Call it under the log's lock, so that processes that start together share one chain."""
        head = Head(new_station_name())
        self.write(head)
        return head


def new_station_name() -> str:
    computer = re.sub(r"[^A-Za-z0-9-]", "", platform.node().partition(".")[0])[:24] or "station"
    return f"{computer}-{secrets.token_hex(4)}"
