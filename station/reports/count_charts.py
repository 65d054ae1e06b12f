"""Charts of counts: grades, and the share that did not pass along the calendar."""

import math
from collections import Counter

from station.qc.grades import GradeScale
from station.reports.document import Picture
from station.reports.plot import Axis, Plot, Tick
from station.reports.shapes import ACCENT, BAD, INK, MUTED, Box, Label, Line, Shape, rectangle
from station.workflow.reporting.rates import Calendar

GRADES_WIDTH = 200.0
_LONGEST_GRADE = 32
_DATE_FORMATS = {"day": "%m-%d", "week": "%Y-%m-%d", "month": "%Y-%m", "year": "%Y"}
_MOST_DATES = 6


def grades_picture(scale: GradeScale, counts: Counter[str], height: float) -> Picture:
    """A bar for each grade, best first, with where the grade ends."""
    ends = [*(f"≤ {bound:g}" for bound in scale.bounds), f"> {scale.bounds[-1]:g}"]
    names = [
        name if len(name) <= _LONGEST_GRADE else name[: _LONGEST_GRADE - 1] + "…" for name in scale.grades
    ]
    most = max(counts.values())
    names_end = min(120, 4 + 3.9 * max(map(len, names)))
    bars_start = names_end + 7 + 4 * max(map(len, ends))
    room = GRADES_WIDTH - bars_start - 4 - 4.2 * len(f"{most:,}")
    pitch = max(9.0, min(14.0, (height - 8) / len(names)))
    shapes: list[Shape] = []
    for index, (grade, name, end) in enumerate(zip(scale.grades, names, ends, strict=True)):
        middle, count = 4 + pitch * (index + 0.5), counts[grade]
        length = max(0.6, room * count / most) if count else 0
        shapes += [
            Label(0, middle + 2.3, name, colour=INK),
            Label(bars_start - 4, middle + 2.3, end, anchor="end"),
            Label(bars_start + length + 3, middle + 2.3, f"{count:,}", colour=INK if count else MUTED),
        ]
        if count:
            shapes.append(rectangle(Box(bars_start, middle - pitch * 0.32, length, pitch * 0.64), ACCENT))
    bottom = 4 + pitch * len(names)
    shapes.append(Line([(bars_start, 4), (bars_start, bottom)], MUTED, 0.5))
    return Picture(f"Grades, on {scale.formula.label}", GRADES_WIDTH, max(height, bottom + 2), shapes)


def calendar_picture(calendar: Calendar, width: float, height: float) -> Picture:
    """A step in which everything passed has a dot on the axis; one with nothing measured is empty."""
    shares = {
        index: 100 * tally.not_passed / tally.counted
        for index, tally in enumerate(calendar.tallies.values())
        if tally.counted
    }
    days = list(calendar.tallies)
    every = math.ceil(len(days) / _MOST_DATES)
    dates = range(every // 2, len(days), every)
    ticks = [Tick(index, days[index].strftime(_DATE_FORMATS[calendar.step])) for index in dates]
    up = Axis.spanning(0, min(100, max(1.0, *shares.values()) * 1.15), 5)
    plot = Plot(Box(20, 4, width - 30, height - 18), Axis(-0.7, len(days) - 0.3, ticks), up)
    for index, share in shares.items():
        if share:
            plot.draw(rectangle(Box(index - 0.36, 0, 0.72, share), BAD))
    clean = [(index, 0) for index, share in shares.items() if not share]
    plot.mark(clean, ["pass"] * len(clean), min(1.8, 100 / len(days)))
    title = f"Did not pass, % of each {calendar.step}" + (" (a dot: all passed)" if clean else "")
    return Picture(title, width, height, plot.shapes())
