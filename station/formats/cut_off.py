"""Notices a file that ends in the middle of its last number, which no count of cells can show."""

import re

from station.formats.decoding import Lines
from station.formats.source import Source

_LINES_COMPARED = 30
# So many numbers of one length are no accident: a program wrote them with fixed decimals.
_SUSPICIOUS, _CERTAIN = 5, 30


def check_last_number(lines: Lines, source: Source) -> None:
    last = lines.texts[-1]
    point = r"\." if "." in last else "," if re.search(r"[;\t]", last) else None
    if point is None:
        return
    ending = re.search(rf"\d(?:{point}([\deE+-]*))?$", last[-40:])
    is_record = "=" in last
    others = [] if is_record else [text for text in lines.texts[-_LINES_COMPARED:-1] if text[-1:].isdigit()]
    fraction = re.compile(rf"\d{point}(\d[\deE+-]*)")
    if ending is None or not (is_record or others):
        return
    if others and not re.search(rf"{fraction.pattern}$", others[-1][-40:]):
        return  # The last column holds whole numbers.
    lengths = [len(digits) for digits in fraction.findall("\n".join([*others, last[: -len(ending[0])]]))]
    if len(lengths) < _SUSPICIOUS or len(set(lengths)) > 1 or len(ending[1] or "") >= lengths[0]:
        return
    problem = (
        "its last number is shorter than all the others, and no line end follows: the file seems cut off."
    )
    if len(lengths) >= _CERTAIN:
        raise source.error(f"{problem} If it is whole, add a line end.", lines.numbers[-1])
    source.note(f"Line {lines.numbers[-1]}: {problem}")
