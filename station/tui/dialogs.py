"""Small dialogs that any screen may need."""

from collections.abc import Callable, Sequence
from typing import ClassVar, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Input

from station.tui.base import Dialog, TextField, Words
from station.tui.table import Column, Table
from station.workflow.names import name_key

T = TypeVar("T")


class Confirm(Dialog[bool]):
    """Also for a message that must be read before going on."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "confirm", "OK")]

    def __init__(self, title: str, text: str) -> None:
        super().__init__(title)
        self._text = text

    def body(self) -> ComposeResult:
        yield VerticalScroll(Words(self._text), id="text")

    def action_confirm(self) -> None:
        self.answer(True)


class Picker(Dialog[T]):
    """One of a list. With `name_of`, typing narrows the list."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "pick", "Choose"),
        Binding("down", "move(1)", "Move", key_display="↑↓"),
        Binding("up", "move(-1)", show=False),
    ]

    def __init__(
        self,
        title: str,
        items: Sequence[T],
        columns: Sequence[Column[T]],
        name_of: Callable[[T], str] | None = None,
        intro: str = "",
    ) -> None:
        super().__init__(title)
        self.items, self._name_of, self._intro = items, name_of, intro
        self._table = Table(columns)

    def body(self) -> ComposeResult:
        yield Words(self._intro, id="intro")
        if self._name_of:
            self._table.can_focus = False
            yield TextField(placeholder="Type to find", classes="find")
        yield self._table

    def on_mount(self) -> None:
        self._table.show(self.items)

    def on_input_changed(self, changed: Input.Changed) -> None:
        assert self._name_of
        self._table.show(matching(self.items, changed.value, self._name_of))

    def action_move(self, rows: int) -> None:
        self._table.move_cursor(row=max(self._table.cursor_row + rows, 0))

    def on_data_table_row_selected(self) -> None:
        self.action_pick()

    def action_pick(self) -> None:
        if self._name_of:  # a scanner's Enter comes before the list has caught up with its typing
            wanted = matching(self.items, self.query_one(Input).value, self._name_of)
            if wanted != self._table.items:
                self._table.show(wanted)
        if self._table.current is not None:
            self.answer(self._table.current)


def matching(items: Sequence[T], typed: str, name_of: Callable[[T], str]) -> list[T]:
    """Those whose name holds every typed word: the very name first, then names that start so."""
    wanted = name_key(typed)
    keyed = ((name_key(name_of(item)), item) for item in items)
    found = [(key, item) for key, item in keyed if all(word in key for word in wanted.split())]
    found.sort(key=lambda pair: (pair[0] != wanted, not pair[0].startswith(wanted)))
    return [item for _, item in found]
