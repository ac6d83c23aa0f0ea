"""A sequence wrapped into rows of cells."""

import math
from typing import NamedTuple

from vmm_core.arrays import Floats
from vmm_core.evaluation.inspection.scales import ColourScale
from vmm_core.evaluation.inspection.sequence import Inspection

SMOOTHING = 15
"""The window that smooths the colours, unless the user has fixed one."""

LEAST_LETTER = 0.66
"""How far a letter may shrink and still be read."""

_GROWTH = 1.6


class Size(NamedTuple):
    width: float
    height: float


class Wrapping(NamedTuple):
    columns: int
    rows: int
    cell: Size


def wrap(
    length: int, room: Size, letter: Size, period: int | None, row: int, whole: bool
) -> Wrapping:
    """Cells about the size of a `letter`, or with `whole` small enough for all to fit in `room`.

    Unless `row` gives its length, a row holds a multiple of `period`, so that repeats line up.

    >>> wrap(1000, Size(700, 200), Size(10, 15), 33, 0, False)[:2]
    (66, 16)
    """
    columns = row or _columns(length, room, letter, period or 10, whole)
    rows = max(1, math.ceil(length / columns))
    width = min(room.width / columns, letter.width * _GROWTH)
    height = letter.height
    if whole:
        height = min(max(room.height / rows, 1), letter.height * _GROWTH)
    return Wrapping(columns, rows, Size(width, height))


def _columns(length: int, room: Size, letter: Size, step: int, whole: bool) -> int:
    """A multiple of `step` that keeps letters as large as can be, if there is one that will do."""
    fitting = max(1, int(room.width / letter.width))
    columns = fitting // step * step or (step if fitting >= step * LEAST_LETTER else fitting)
    if not whole or length <= columns * (room.height // letter.height):
        return columns

    def shrunk(columns: int) -> float:
        rows = math.ceil(length / columns)
        return min(room.width / columns / letter.width, room.height / rows / letter.height)

    return max(range(step, max(int(room.width), step) + 1, step), key=shrunk)


def cell_values(shown: Inspection, smooth: bool, start: int, stop: int) -> Floats:
    if not smooth:
        return shown.losses.values[start:stop]
    return shown.losses.moving_average(shown.losses.window or SMOOTHING, start, stop)


def cell_scale(shown: Inspection, smooth: bool) -> ColourScale:
    if shown.sequence.kind == "fasta":
        return ColourScale.of_proteins(2 if smooth else 3)
    if not smooth:
        return shown.scale
    return ColourScale.fitting(cell_values(shown, True, shown.training, shown.training + 100_000))
