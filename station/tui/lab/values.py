"""The colour in every space, a row each, with one channel under the cursor."""

import re
from collections.abc import Mapping
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.message import Message
from textual.widgets import OptionList
from textual.widgets.option_list import Option

from station.colour.spaces import SPACES, Space
from station.workflow.lab import Entry

OUTSIDE_GAMUT, APPROXIMATE = "!", "≈"
_TITLE_COLUMNS = 20
# What people look for first; the rest follow in their usual order.
_FIRST = ("lab", "lch", "hex", "rgb8", "hsl", "munsell", "xyz", "xyy")


class ValueList(OptionList):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "channel(-1)", "Previous value", show=False),
        Binding("right", "channel(1)", "Next value", show=False),
    ]

    class Moved(Message):
        """The cursor is on another space or channel."""

    def __init__(self) -> None:
        super().__init__()
        self._entries: dict[str, Entry | None] = {}
        self._channel = 0

    @property
    def space(self) -> Space:
        return SPACES[list(self._entries)[self.highlighted or 0]]

    @property
    def entry(self) -> Entry | None:
        return self._entries[self.space.key]

    @property
    def channel(self) -> int:
        return min(self._channel, len(self.space.channels) - 1)

    def show(self, entries: Mapping[str, Entry | None]) -> None:
        """An entry is None where the space has no place for the colour."""
        keys = list(dict.fromkeys([*_FIRST, *entries]))
        rows_changed = keys != list(self._entries)
        self._entries = {key: entries[key] for key in keys}
        if rows_changed:
            self.set_options(Option("", id=key) for key in keys)
            self.highlighted = 0
        self._redraw()

    def action_channel(self, step: int) -> None:
        self._channel = (self.channel + step) % len(self.space.channels)
        self._moved()

    def on_option_list_option_highlighted(self) -> None:
        self._moved()

    def on_resize(self) -> None:
        self._redraw()

    def _moved(self) -> None:
        self._redraw()
        self.post_message(self.Moved())

    def _redraw(self) -> None:
        for key, entry in self._entries.items():
            self.replace_option_prompt(key, self._row(SPACES[key], entry))

    def _row(self, space: Space, entry: Entry | None) -> Text:
        if entry is None:
            values, mark = Text("none", "dim"), " "
        else:
            values = Text(entry.text)
            mark = OUTSIDE_GAMUT if not entry.in_gamut else APPROXIMATE if entry.approximate else " "
            if space is self.space and self.channel < len(spans := _channel_spans(entry)):
                values.stylize("reverse", *spans[self.channel])
        room = max(min(_TITLE_COLUMNS, self.scrollable_content_region.width - len(values) - 2), 4)
        title = Text(space.title)
        title.truncate(room, overflow="ellipsis", pad=True)
        return Text.assemble(title, mark, " ", values, no_wrap=True, overflow="ellipsis")


def _channel_spans(entry: Entry) -> list[tuple[int, int]]:
    pattern = rf"\w{{{len(entry.text) // 3}}}" if entry.text.startswith("#") else r"[^ /]+"
    return [match.span() for match in re.finditer(pattern, entry.text)]
