"""What charts and PDF pages are drawn with. Lengths are in points, and y runs downwards."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

INK, MUTED, RULE, FAINT, WHITE = "#1b2430", "#566170", "#c5ccd6", "#f1f3f6", "#ffffff"
ACCENT, GOOD, WARN, BAD = "#1f3a5f", "#17663a", "#855400", "#a3191c"
GOOD_TINT, WARN_TINT, BAD_TINT = "#e8f4ec", "#fdf4de", "#fbe9e9"

Point = tuple[float, float]
Anchor = Literal["start", "middle", "end"]


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height


@dataclass(frozen=True, slots=True)
class Line:
    """Straight from point to point. With a `fill` it is a closed shape."""

    points: Sequence[Point]
    stroke: str | None = INK
    width: float = 0.6
    dash: tuple[float, ...] = ()
    fill: str | None = None


@dataclass(frozen=True, slots=True)
class Dot:
    x: float
    y: float
    radius: float
    fill: str


@dataclass(frozen=True, slots=True)
class Label:
    """`y` is the baseline; `turn` is in degrees, anticlockwise."""

    x: float
    y: float
    text: str
    size: float = 6.5
    colour: str = MUTED
    anchor: Anchor = "start"
    bold: bool = False
    turn: float = 0


@dataclass(frozen=True, slots=True)
class Clipped:
    box: Box
    shapes: Sequence["Shape"]


Shape = Line | Dot | Label | Clipped


@dataclass(frozen=True, slots=True)
class Placed:
    """On a PDF page: shapes that count from another origin."""

    x: float
    y: float
    shapes: Sequence[Shape]


@dataclass(frozen=True, slots=True)
class Photo:
    box: Box
    path: Path


def rectangle(box: Box, fill: str, stroke: str | None = None, width: float = 0.5) -> Line:
    corners = [(box.left, box.top), (box.right, box.top), (box.right, box.bottom), (box.left, box.bottom)]
    return Line(corners, stroke, width, fill=fill)
