"""The chromaticity diagram in a terminal: colour as each cell's background, lines as braille dots."""

import numpy as np
from rich.style import Style
from rich.text import Text
from textual.widget import Widget

from station.colour.arrays import Floats, join
from station.colour.rgb import to_hex
from station.workflow.lab_diagram import Diagram, Mark

_AXIS_COLUMNS = 4
_BRAILLE = 0x2800
_DOT_BITS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])
_INK = "#000000"
# Drawn dots and then gaps: with one colour of ink, that is what tells the lines apart.
_DASHES = {"optimal": (1, 2), "dominant": (3, 2)}
_SYMBOLS = {"colour": "●", "reference": "◇", "illuminants": "+"}


class DiagramView(Widget):
    _diagram: Diagram | None = None

    def show(self, diagram: Diagram) -> None:
        self._diagram = diagram
        self.refresh()

    def render(self) -> Text:
        width, height = self.content_size
        if self._diagram is None or width < 12 or height < 6:
            return Text()
        return _Picture(self._diagram, width - _AXIS_COLUMNS, height - 2).text()


class _Picture:
    """A cell is two dots wide and four high, and a dot is taken as square."""

    def __init__(self, diagram: Diagram, columns: int, rows: int) -> None:
        self._diagram = diagram
        across, up = diagram.projection.extent
        self._dots_per_unit = min(2 * columns / across, 4 * rows / up)
        self._columns = columns
        self._rows = min(rows, round(up * self._dots_per_unit / 4))
        self._cells = self._braille()
        self._written: set[tuple[int, int]] = set()
        for mark in diagram.marks:
            self._mark(mark)

    def _to_dots(self, points: Floats) -> Floats:
        return join(
            points[..., 0] * self._dots_per_unit, 4 * self._rows - points[..., 1] * self._dots_per_unit
        )

    def _braille(self) -> list[list[str]]:
        dots = np.zeros((4 * self._rows, 2 * self._columns), dtype=bool)
        for line in self._diagram.lines:
            corners = self._to_dots(line.points)
            travelled = np.concatenate([[0], np.abs(np.diff(corners, axis=0)).max(axis=1).cumsum()])
            steps = np.arange(min(travelled[-1], 10_000) + 1)
            drawn, gap = _DASHES.get(line.layer, (1, 0))
            steps = steps[steps % (drawn + gap) < drawn]
            x, y = (np.floor(np.interp(steps, travelled, axis)).astype(int) for axis in corners.T)
            visible = (x >= 0) & (x < dots.shape[1]) & (y >= 0) & (y < dots.shape[0])
            dots[y[visible], x[visible]] = True
        codes = np.einsum("rycx,yx->rc", dots.reshape(self._rows, 4, self._columns, 2), _DOT_BITS)
        return [[chr(_BRAILLE + code) if code else " " for code in row] for row in codes.tolist()]

    def _mark(self, mark: Mark) -> None:
        x, y = np.clip(self._to_dots(mark.point), -1e6, 1e6)
        row, column = int(y // 4), int(x // 2)
        if mark.layer == "wavelength":
            is_left = mark.point[0] < self._diagram.white[0] and column > len(mark.label)
            is_left = (
                is_left and mark.point[1] < self._diagram.outline[:, 1].max() * 0.9 and mark.label < "510"
            )
            self._write(row, column - len(mark.label) if is_left else column + 2, mark.label, margin=1)
        elif mark.layer == "illuminants":
            self._write(row, column, _SYMBOLS[mark.layer] + mark.label)
        elif mark.layer in _SYMBOLS:
            self._write(row, column, _SYMBOLS[mark.layer])

    def _write(self, row: int, column: int, text: str, margin: int = 0) -> None:
        """Unless it would leave the picture or cover something more important."""
        needed = {(row, each) for each in range(column - margin, column + len(text) + margin)}
        if 0 <= row < self._rows and 0 <= column <= self._columns - len(text) and not needed & self._written:
            self._cells[row][column : column + len(text)] = text
            self._written |= needed

    def text(self) -> Text:
        x = (2 * np.arange(self._columns) + 1) / self._dots_per_unit
        y = (4 * np.arange(self._rows, 0, -1) - 2) / self._dots_per_unit
        centres = join(x, y[:, None])
        inside = self._diagram.contains(centres)
        # Lightened, so that black dots show on the blues.
        colours = 0.25 + 0.75 * self._diagram.colours_at(centres)
        across, up = self._diagram.projection.axes
        text = Text(no_wrap=True)
        text.append(f"{up:>2}  {self._diagram.title}\n", "dim")
        ticks = {int((4 * self._rows - tick * self._dots_per_unit) // 4): tick for tick in self._ticks(1)}
        for row, cells in enumerate(self._cells):
            text.append(f"{ticks[row]:.1f}┤" if row in ticks else "   │", "dim")
            for column, cell in enumerate(cells):
                style = (
                    Style(color=_INK, bgcolor=to_hex(colours[row, column])) if inside[row, column] else None
                )
                text.append(cell, style)
            text.append("\n")
        text.append(self._bottom_axis(across), "dim")
        return text

    def _ticks(self, axis: int) -> list[float]:
        return [tick for tick in (0.2, 0.4, 0.6, 0.8) if tick < self._diagram.projection.extent[axis]]

    def _bottom_axis(self, name: str) -> str:
        length = min(self._columns, round(self._diagram.projection.extent[0] * self._dots_per_unit / 2))
        line = list("─" * (length - len(name)) + name)
        for tick in self._ticks(0):
            column = int(tick * self._dots_per_unit // 2)
            line[column - 1 : column + 2] = f"{tick:.1f}"
        return "  0└" + "".join(line)
