"""The measuring screen."""

from textual.app import ComposeResult

from station.tui.base import Page, Words


class MeasureScreen(Page):
    def body(self) -> ComposeResult:
        yield Words("Tristim")
