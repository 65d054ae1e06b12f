"""Filling pages from the top down."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from station.reports import shapes
from station.reports.document import WIDTH, Tone
from station.reports.pdf.typeface import Style, Typeface
from station.reports.shapes import ACCENT, MUTED, RULE, Anchor, Box, Label, Line, Photo, Placed, Shape

TOP, BOTTOM = 52.0, 48.0  # margins
BODY, SMALL, HEADING = Style(8), Style(6.5, MUTED), Style(9.5, ACCENT, bold=True)
TONE_COLOURS: dict[Tone, str] = {
    "plain": shapes.INK,
    "good": shapes.GOOD,
    "warn": shapes.WARN,
    "bad": shapes.BAD,
    "void": MUTED,
}
_UNBROKEN_LINES = 12

Page = list[Shape | Placed | Photo]


@dataclass(frozen=True)
class Cell:
    """Lines that are already wrapped. `x` is their left end, middle or right end, as `anchor` says."""

    x: float
    lines: Sequence[str]
    style: Style
    anchor: Anchor = "start"


class Pages:
    """x counts from the left margin and y from the top of the paper. `air` scales the gaps, up to 1."""

    def __init__(self, paper_height: float, air: float) -> None:
        self.air = air
        self.typeface = Typeface()
        self.pages: list[Page] = [[]]
        self.y = TOP
        self.continue_with: Callable[[], None] | None = None  # such as a table's header
        self._end = paper_height - BOTTOM

    def add(self, *drawn: Shape | Placed | Photo) -> None:
        self.pages[-1].extend(drawn)

    def need(self, height: float) -> None:
        """Turns the page unless this much fits. What no page could hold starts where it is."""
        if self.y + height > self._end and height < (self._end - TOP) * 0.8:
            self._turn()

    def cell(self, text: str, style: Style, left: float, width: float, anchor: Anchor = "start") -> Cell:
        x = left + {"start": 0, "middle": width / 2, "end": width}[anchor]
        return Cell(x, self.typeface.wrap(text, style, width), style, anchor)

    def band(
        self, cells: Sequence[Cell], padding: float = 0, fill: str | None = None, bar: str | None = None
    ) -> None:
        """Cells side by side, perhaps on a background with a bar at its left. A tall band runs over pages."""
        leading = max(cell.style.leading for cell in cells)
        count, start = max(len(cell.lines) for cell in cells), 0
        self.need(min(count, _UNBROKEN_LINES) * leading + 2 * padding)
        while start < count:
            fitting = min(count - start, int((self._end - self.y - 2 * padding + 0.01) // leading))
            if fitting < 1:
                self._turn()
                continue
            first_baseline = self.y + padding + leading * 0.77
            self.space(fitting * leading + 2 * padding, fill, bar)
            for cell in cells:
                for index, text in enumerate(cell.lines[start : start + fitting]):
                    self.write(text, cell.style, cell.x, first_baseline + index * leading, cell.anchor)
            start += fitting

    def write(self, text: str, style: Style, x: float, y: float, anchor: Anchor = "start") -> None:
        if text:
            self.add(Label(x, y, text, style.size, style.colour, anchor, style.bold))

    def space(self, height: float, fill: str | None = None, bar: str | None = None) -> None:
        for colour, width in ((fill, WIDTH), (bar, 4 if fill else 1.6)):
            if colour:
                # Stroked in its own colour, or viewers show a seam between neighbours.
                self.add(shapes.rectangle(Box(0, self.y, width, height), colour, colour, 0.4))
        self.y += height

    def gap(self) -> None:
        self.space(4 + 6 * self.air)

    def paragraph(self, text: str, style: Style) -> None:
        if text:
            self.band([self.cell(text, style, 0, WIDTH)])

    def heading(self, title: str, following: float, ruled: bool = True) -> None:
        """`following` is how much must fit under it."""
        self.gap()
        if title:
            self.need(HEADING.leading + 5 + following)
            self.paragraph(title, HEADING)
            self.space(1.5)
        if title and ruled:
            self.rule()
            self.space(3)

    def rule(self, colour: str = RULE, width: float = 0.5) -> None:
        self.add(Line([(0, self.y), (WIDTH, self.y)], colour, width))

    def _turn(self) -> None:
        self.pages.append([])
        self.y = TOP
        if self.continue_with:
            self.continue_with()


def height_of(cells: Sequence[Cell]) -> float:
    return max(len(cell.lines) for cell in cells) * max(cell.style.leading for cell in cells)
