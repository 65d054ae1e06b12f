"""One specimen through finishing or ageing, against its own first reading."""

from dataclasses import dataclass

import numpy as np

from station.colour.arrays import Floats
from station.colour.difference import direction_words
from station.qc.numbers import Triple, triple
from station.qc.standard import Standard


@dataclass(frozen=True)
class Change:
    """Since the first reading; `step` is the ΔE since the reading before, which still grows when ΔE falls."""

    delta_e: float
    step: float
    delta_lab: Triple
    direction: tuple[str, ...]
    grade: str


def changes_since_first(standard: Standard, labs: Floats) -> list[Change]:
    """One entry a reading, the first included. The standard lends its light, formula and scale only."""
    formula, scale, first = standard.tolerance.formula, standard.tolerance.scale, labs[0]
    since_first = formula.between(first, labs, standard.viewing)
    steps = formula.between(np.vstack([first, labs[:-1]]), labs, standard.viewing)
    grades = scale.grade(scale.formula.between(first, labs, standard.viewing))
    return [
        Change(float(delta_e), float(step), triple(lab - first), direction_words(first, lab), grade)
        for lab, delta_e, step, grade in zip(labs, since_first, steps, grades, strict=True)
    ]
