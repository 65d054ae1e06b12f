"""Everything that the measuring screen leads to. The menu, the help and the keys all come from this table."""

import importlib
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Tool:
    """`target` is "module:name": a `Page` that takes no arguments, or `async def name(station)`."""

    key: str
    title: str
    purpose: str
    target: str

    def load(self) -> Any:
        module, _, name = self.target.partition(":")
        return getattr(importlib.import_module(f"station.tui.{module}"), name)


TOOLS = (
    Tool("s", "Standards", "Choose, revise or retire a standard", "standards.screen:StandardsScreen"),
    Tool("n", "New standard", "By measuring, from values or from a file", "standards.editing:add_standard"),
    Tool("e", "Sample, lot", "Name the next sample and its lot, or add a note", "labels:edit_labels"),
    Tool("l", "Log", "Look measurements up, void one, make a report", "log.screen:LogScreen"),
    Tool("c", "Calibrate", "Step by step", "readings:calibrate"),
    Tool(
        "t",
        "Trends, tools",
        "Charts, what-if, which standard, the trade's own tools",
        "analysis.screen:analyse",
    ),
    Tool("j", "Jobs", "Several standards on one sheet or piece, in order", "jobs.screen:JobsScreen"),
    Tool("o", "Lots", "Summary, release, rejection, concession, certificate", "lots.screen:LotsScreen"),
    Tool("b", "Colour lab", "The last sample in every colour space", "lab.screen:LabScreen"),
    Tool("u", "Instrument", "Choose the instrument and its port", "setup.choosing:set_up_instrument"),
    Tool("p", "Settings", "Operator, calibration interval, light or dark", "settings:edit_settings"),
)
