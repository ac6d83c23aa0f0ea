"""The learned numbers: each node's discount and strength, and each expert's say.

Each is a product of a few cells of one table, picked by features such as the node's depth and
how many symbols it has seen. So what is learned at one node carries over to all that are like it.
"""

import functools
import math

import numpy as np

from vmm_core.arrays import Floats, Int64s
from vmm_core.models.jit import routine, step

MAIN, PIECE, FIRST_VIEW = range(3)
"""The experts: the trained tree, the tree of the piece so far, and then the views."""

ODDS, STRENGTH = range(2)
"""The columns of the table. The next two hold the sums of their squared slopes."""

FEATURES = 5
_CLASSES = 16
_GROUP = _CLASSES * _CLASSES

_LENGTHS = np.searchsorted([1, 2, 3, 4, 5, 6, 7, 9, 11, 14, 18, 24, 32, 48, 96], range(97), "right")
_REPEATS = np.searchsorted([2, 3, 4, 6, 10], range(11), "right")
_UNANIMOUS = 6

P = dict(
    sq=1.0,
    gsq=1.0,
    odds=1.5,
    str=0.5,
    od=0.5,
    os=1.0,
    sd=0.5,
    ss=1.0,
    det=1.0,
    dets=1.0,
    gp=1.0,
    gv=0.2,
    vo=1.0,
    vs=1.0,
    po=1.0,
    ps=1.0,
    gd=1.0,
    gm=1.0,
    vd=1.0,
    vm=0.5,
    gdet=0.0,
    rate=0.15,
    srate=0.15,
    grate=0.3,
)


@functools.cache
def starting_weights(experts: int) -> Floats:
    """The table before any learning, with shape (cells, 4). Callers learn in a copy."""
    p = P
    table = np.ones((experts, 2 * FEATURES, _CLASSES, _CLASSES, 4))
    table[..., 2:] = p["sq"]
    table[:, FEATURES:, ..., 2:] = p["gsq"]
    r = 1.0 + np.arange(16)
    table[:, 0, 0, 0, :2] = p["odds"], p["str"]
    table[:, 1, :, :, ODDS] = r[:, None] ** p["od"] * r ** -p["os"]
    table[:, 1, :, :, STRENGTH] = r[:, None] ** -p["sd"] * r ** -p["ss"]
    table[:, 3, :6, :, :2] *= p["det"], p["dets"]
    table[1, FEATURES, 0, 0, ODDS] = p["gp"]
    table[2:, FEATURES, 0, 0, ODDS] = p["gv"]
    table[2:, 0, 0, 0, :2] *= p["vo"], p["vs"]
    table[1, 0, 0, 0, :2] *= p["po"], p["ps"]
    table[1, FEATURES + 1, :, :, ODDS] = r[:, None] ** p["gd"] / r ** p["gm"]
    table[2:, FEATURES + 1, :, :, ODDS] = r[:, None] ** p["vd"] / r ** p["vm"]
    table[1:, FEATURES + 2, :6, :, ODDS] *= (1 + r[:6, None]) ** p["gdet"]
    table[1:, FEATURES + 2, :, :6, ODDS] /= (1 + r[:6]) ** p["gdet"]
    table[:, 0, 0, 1, :2] = p["rate"], p["srate"]
    table[:, FEATURES, 0, 1, 0] = p["grate"]
    return table.reshape(-1, 4)


@routine
def length_class(length: int) -> int:
    return _LENGTHS[min(length, len(_LENGTHS) - 1)]  # type: ignore[no-any-return]


@routine
def shape_class(types: int, total: int) -> int:
    """One of 16 classes of node, by how many symbols it saw and how often."""
    if types == 1:
        return _REPEATS[min(total, len(_REPEATS) - 1)]  # type: ignore[no-any-return]
    if types <= 4:
        return _UNANIMOUS + 3 * (types > 2) + (total > types) + (total > 2 * types)
    return 12 + 2 * (types > 10) + (total > 2 * types)


@step
def pick_node_cells(
    cells: Int64s, row: int, expert: int, rank: int, start: int, span: int, shape: int, below: int
) -> None:
    """Features: nodes above this one, the classes of its shortest context's length and of how
    many more it has, its shape and the shape of the next node down."""
    base = expert * 2 * FEATURES * _GROUP
    cells[row, 0] = base
    cells[row, 1] = base + _GROUP + _CLASSES * start + span
    cells[row, 2] = base + 2 * _GROUP + _CLASSES * (rank == 0) + start
    cells[row, 3] = base + 3 * _GROUP + _CLASSES * shape + below
    cells[row, 4] = base + 4 * _GROUP + _CLASSES * min(rank, 2) + shape


@step
def pick_say_cells(
    cells: Int64s,
    row: int,
    expert: int,
    length: int,
    shape: int,
    main_length: int,
    main_shape: int,
    previous: int,
) -> None:
    """Features: the classes of the expert's longest context and the main one's; the last symbol."""
    base = (expert * 2 + 1) * FEATURES * _GROUP
    cells[row, 0] = base
    cells[row, 1] = base + _GROUP + _CLASSES * length + main_length
    cells[row, 2] = base + 2 * _GROUP + _CLASSES * shape + main_shape
    cells[row, 3] = base + 3 * _GROUP + _CLASSES * length + shape
    cells[row, 4] = base + 4 * _GROUP + (previous & (_GROUP - 1))


@routine
def copy_weights(source: Floats, table: Floats) -> None:
    for cell in range(len(table)):
        for column in range(4):
            table[cell, column] = source[cell, column]


@routine
def product(table: Floats, cells: Int64s, row: int, column: int) -> float:
    value = 1.0
    for feature in range(FEATURES):
        value *= table[cells[row, feature], column]
    return value


@routine
def nudge(table: Floats, cells: Int64s, row: int, column: int, slope: float) -> None:
    """A step of AdaGrad on the logarithms of the cells, with (2 + x) / (2 - x) for exp(x)."""
    change = slope * table[cells[row, 0] + 1, column]
    for feature in range(FEATURES):
        cell = cells[row, feature]
        table[cell, column + 2] += slope * slope
        scale = 2 * math.sqrt(table[cell, column + 2])
        table[cell, column] *= (scale + change) / (scale - change)


_RATE = 0.17
