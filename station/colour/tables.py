"""The data files that ship with the package, read on first use."""

from functools import cache
from pathlib import Path

import numpy as np

from station.colour.arrays import Floats, frozen

# The range over which ASTM E308 sums.
WAVELENGTHS = frozen(np.arange(360, 781))


def data_lines(file_name: str) -> list[str]:
    """A data file's lines without its source header."""
    text = (Path(__file__).parent / "data" / file_name).read_text(encoding="utf-8")
    return [line for line in text.splitlines() if not line.startswith("#")]


@cache
def table(name: str) -> dict[str, Floats]:
    """The columns of data/<name>.csv by their headings."""
    heading, *lines = data_lines(f"{name}.csv")
    values = np.array([line.split(",") for line in lines], dtype=np.float64)
    return {column: frozen(values[:, index]) for index, column in enumerate(heading.split(","))}


@cache
def matching_functions(observer: int) -> Floats:
    """x̄, ȳ and z̄ at WAVELENGTHS, shape (421, 3)."""
    columns = table(f"observer_{observer}")
    return frozen(np.column_stack([columns["x"], columns["y"], columns["z"]]))
