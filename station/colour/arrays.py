"""Array plumbing shared by the formulas: checked input, safe division and work in blocks."""

import os
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from station.colour.errors import ColourError

Floats: TypeAlias = NDArray[np.float64]

# A formula's temporaries stay in the processor's cache, and threads seldom wait for the interpreter.
BLOCK_ROWS = 16_000
_BLOCKS_WORTH_A_THREAD = 4
_MOST_THREADS = 8


def as_floats(values: ArrayLike, what: str) -> Floats:
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise ColourError(f"{what} must be given as numbers.") from None


def as_rows(values: ArrayLike, width: int, what: str) -> Floats:
    """`values` as a float64 array of shape (..., width)."""
    array = as_floats(values, what)
    if array.ndim == 0 or array.shape[-1] != width:
        found = array.shape[-1] if array.ndim else 1
        raise ColourError(f"{what} needs {width} values for each colour, not {found}.")
    return array


def split(values: Floats) -> tuple[Floats, Floats, Floats]:
    return values[..., 0], values[..., 1], values[..., 2]


def join(*channels: ArrayLike) -> Floats:
    return np.stack(np.broadcast_arrays(*channels), axis=-1, dtype=np.float64)


def divide(numerator: ArrayLike, denominator: ArrayLike, otherwise: ArrayLike = 0.0) -> Floats:
    """The quotient, and `otherwise` where the denominator is zero."""
    zero = np.equal(denominator, 0)
    return np.where(zero, otherwise, np.divide(numerator, np.where(zero, 1.0, denominator)))


def frozen(values: ArrayLike) -> Floats:
    """A read-only copy, safe to cache and to hand out."""
    array = np.array(values, dtype=np.float64)
    array.setflags(write=False)
    return array


def in_blocks(rows: int, work: Callable[[slice], None]) -> None:
    """Call `work` on consecutive slices of `rows` rows, on several cores when there are many."""
    blocks = [slice(start, start + BLOCK_ROWS) for start in range(0, rows, BLOCK_ROWS)]
    threads = min(len(blocks) // _BLOCKS_WORTH_A_THREAD, _MOST_THREADS)
    if threads > 1:
        threads = min(threads, _cores())
    if threads <= 1:
        for block in blocks:
            work(block)
        return
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(work, blocks))


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
