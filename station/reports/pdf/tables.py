"""Tables: numbers keep their width, texts share the rest and wrap, and the header repeats on each page."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from station.reports.document import WIDTH, Column, Row, Table
from station.reports.pdf.pages import SMALL, TONE_COLOURS, Cell, Pages, height_of
from station.reports.pdf.typeface import Style
from station.reports.shapes import BAD_TINT, FAINT, INK, MUTED, RULE, Box, rectangle

_SIZES = (7.2, 6.8, 6.4, 6.0, 5.6)  # tried in turn, until the columns fit
_GUTTER, _PADDING = 5.0, 1.3
_CHIPS_WIDTH = 24.0
_NARROWEST_TEXT = 9  # in letter heights
_HAIRLINE = "#dfe3e9"
_KEPT_WHOLE, _KEPT_TOGETHER = 6, 3  # rows


def draw_table(pages: Pages, table: Table, following: float = 0) -> None:
    """The last rows stay with the caption, and with as much as `following` of what comes next."""
    texts = [[pages.typeface.printable(text) for text in table.texts(row)] for row in table.rows]
    layout = _Layout(pages, table, texts)
    rows = [layout.cells(row, row_texts) for row, row_texts in zip(table.rows, texts, strict=True)]
    heights = [layout.height(row, cells) for row, cells in zip(table.rows, rows, strict=True)]
    tail = following + (3 + height_of([pages.cell(table.caption, SMALL, 0, WIDTH)]) if table.caption else 0)
    opening = sum(heights) + tail if len(rows) <= _KEPT_WHOLE else sum(heights[:_KEPT_TOGETHER])
    pages.heading(table.title, height_of(layout.header) + 4 + opening, ruled=False)
    layout.draw_header()
    pages.continue_with = layout.draw_header
    for index, (row, cells) in enumerate(zip(table.rows, rows, strict=True)):
        is_ending = index > 0 and index == len(rows) - _KEPT_TOGETHER
        pages.need(sum(heights[index:]) + tail if is_ending else heights[index])
        layout.draw_row(row, cells)
    pages.continue_with = None
    pages.space(2.5)
    pages.paragraph(table.caption, SMALL)


class _Layout:
    def __init__(self, pages: Pages, table: Table, texts: Sequence[Sequence[str]]) -> None:
        self._pages, self._columns = pages, table.columns
        self._start = _GUTTER / 2 + (_CHIPS_WIDTH if table.rows[0].swatches else 0)
        self._padding = _PADDING * pages.air
        # Numbers end where a text begins, so those two need more between them.
        self._gutters = [
            _GUTTER * (2.2 if left.is_numeric and not right.is_numeric else 1)
            for left, right in pairwise(table.columns)
        ] + [_GUTTER / 2]
        room = WIDTH - self._start - sum(self._gutters)
        titles = [pages.typeface.printable(column.title) for column in table.columns]
        by_column = zip(table.columns, titles, zip(*texts, strict=True), strict=True)
        least, wanted = zip(*(_unit_widths(*each) for each in by_column), strict=True)
        # Smaller type is better than wrapping every row, but not below the third size.
        unwrapped = (size for size in _SIZES[:3] if sum(wanted) * size <= room)
        wrapped = (size for size in _SIZES[1:] if sum(least) * size <= room)
        self._size = next(unwrapped, None) or next(wrapped, room / sum(least))
        self._widths = _shared_out(
            [width * self._size for width in least], [width * self._size for width in wanted], room
        )
        bold = Style(self._size, bold=True)
        # Titles wrap a little early, so that neighbours do not read as one.
        wrapped_titles = [
            "\n".join(pages.typeface.wrap(title, bold, max(width - _GUTTER, narrowest * self._size)))
            for title, width, narrowest in zip(titles, self._widths, least, strict=True)
        ]
        self.header = self._cells(wrapped_titles, [bold] * len(titles))

    def cells(self, row: Row, texts: Sequence[str]) -> list[Cell]:
        plain = Style(self._size, MUTED if row.tone == "void" else INK)
        verdict = Style(self._size, TONE_COLOURS[row.tone], bold=True)
        return self._cells(texts, [verdict if each.kind == "verdict" else plain for each in self._columns])

    def height(self, row: Row, cells: Sequence[Cell]) -> float:
        remark = height_of([self._remark(row)]) + _PADDING if row.remark else 0
        return height_of(cells) + 2 * self._padding + remark

    def draw_header(self) -> None:
        lines = max(len(cell.lines) for cell in self.header)
        sunk = [replace(cell, lines=[""] * (lines - len(cell.lines)) + [*cell.lines]) for cell in self.header]
        self._pages.band(sunk, 2, FAINT)
        self._pages.rule(RULE)

    def draw_row(self, row: Row, cells: Sequence[Cell]) -> None:
        pages, fill = self._pages, BAD_TINT if row.tone == "bad" else None
        page, top = pages.pages[-1], pages.y + self._padding + 0.6
        pages.band(cells, self._padding, fill)
        for index, colour in enumerate(row.swatches):
            width = (_CHIPS_WIDTH - 4) / len(row.swatches)
            page.append(rectangle(Box(2 + index * width, top, width, self._size * 1.15), colour, RULE, 0.25))
        if row.remark:
            pages.band([self._remark(row)], 0, fill)
            pages.space(_PADDING, fill)
        pages.rule(_HAIRLINE, 0.4)

    def _remark(self, row: Row) -> Cell:
        left = self._start if row.swatches else self._start + self._widths[0] + self._gutters[0]
        return self._pages.cell(row.remark, SMALL, left, WIDTH - left - _GUTTER / 2)

    def _cells(self, texts: Sequence[str], styles: Sequence[Style]) -> list[Cell]:
        cells, left = [], self._start
        places = zip(self._columns, self._widths, self._gutters, strict=True)
        for (column, width, gutter), text, style in zip(places, texts, styles, strict=True):
            cells.append(self._pages.cell(text, style, left, width, "end" if column.is_numeric else "start"))
            left += width + gutter
        return cells


def _unit_widths(column: Column, title: str, texts: Sequence[str]) -> tuple[float, float]:
    """The least width that reads well and the width that needs no wrapping, in type of size 1."""
    style = Style(1, bold=column.kind == "verdict")
    distinct = set(texts)
    title_word = min(_NARROWEST_TEXT, max(map(Style(1, bold=True).width, title.split(" "))))
    longest = max(style.width(line) for text in distinct for line in text.split("\n"))
    if column.is_numeric:
        return max(title_word, longest), max(title_word, longest)
    word = max(style.width(word) for text in distinct for word in text.split() or [""])
    return max(title_word, min(max(word, longest * 0.6), _NARROWEST_TEXT)), max(title_word, longest)


def _shared_out(least: Sequence[float], wanted: Sequence[float], room: float) -> list[float]:
    """The columns that lack little get it first, so that only the longest texts wrap."""
    widths, spare = list(least), room - sum(least)
    by_need = sorted(range(len(widths)), key=lambda index: wanted[index] - least[index])
    for done, index in enumerate(by_need):
        extra = min(wanted[index] - least[index], spare / (len(widths) - done))
        widths[index] += extra
        spare -= extra
    return [width + spare / len(widths) for width in widths]
