"""The file being read: its name for messages, the user's options, and what was assumed so far."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from station.formats.errors import FormatError
from station.formats.options import ReadOptions

NOT_A_SURFACE = "it holds measurements of a display or a lamp, not of a surface, so it has no samples."
TRANSMITTANCE = "The file holds transmittance, which was treated like reflectance."

_LONGEST_QUOTE = 40


@dataclass
class Source:
    name: str
    options: ReadOptions
    is_light: bool = False
    """The file is read as a lamp's spectral power, which has no scale."""
    notes: list[str] = field(default_factory=list)

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def error(self, sentence: str, line: int | None = None) -> FormatError:
        place = self.name if line is None else f"{self.name}, line {line}"
        return FormatError(f"{place}: {sentence}")


def quoted(text: str) -> str:
    """A piece of the file, short and printable enough for a message."""
    shown = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"
    return "'" + "".join(letter if letter.isprintable() else " " for letter in shown) + "'"


def some_lines(lines: Sequence[int], word: str = "Line") -> str:
    """The start of a sentence about one line or several: "Lines 3, 9, 12 and 40 more"."""
    if len(lines) == 1:
        return f"{word} {lines[0]}"
    more = f" and {len(lines) - 3} more" if len(lines) > 3 else ""
    return f"{word}s {', '.join(str(line) for line in lines[:3])}{more}"
