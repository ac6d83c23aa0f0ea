"""The learned numbers: each node's discount and strength, and each expert's say.

Each is a product of one cell for each of its features. So what is learned at one node carries
over to all that are like it. `docs/new-predictors.md` says on what data the constants were chosen.
"""

import functools
import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vmm_core.models.jit import routine, step
from vmm_core.models.kn_features import (
    AGREEMENT,
    CLASSES,
    FEATURES,
    FIRST_VIEW,
    HITS,
    LENGTHS,
    NODE_PART,
    PIECE,
    SAY_PART,
    SHAPES,
    UNANIMOUS,
    Cells,
)

Table: TypeAlias = NDArray[np.float32]

ODDS, STRENGTH = range(2)
"""The columns of the table. The next two hold the sums of their squared slopes."""

ODDS_RATE, STRENGTH_RATE, SAY_RATE = 0.1, 0.2, 0.125
LEAST_SLOPE = 0.002
"""Most nodes hardly touch a prediction, and their steps are skipped."""


class Start(NamedTuple):
    """The weights before any learning. A power applies to 1 plus a length's class."""

    odds: float = 2.4
    """D / (1 - D), for a node's discount D."""
    odds_by_length: float = 0.5
    odds_by_span: float = -1.4
    strength: float = 3.3
    strength_by_length: float = -0.9
    strength_by_span: float = -1.4
    strength_by_hits: float = -0.7
    root: tuple[float, float] = (0.15, 2.5)
    """This and the next four multiply the odds and the strength of some nodes."""
    unanimous: tuple[float, float] = (1.0, 0.6)
    agreeing: tuple[float, float] = (1.6, 1.0)
    piece: tuple[float, float] = (0.4, 1.6)
    view: tuple[float, float] = (0.125, 4.0)
    piece_say: tuple[float, float, float] = (1.0, 0.3, -1.7)
    """Its factor, and the powers of the expert's length and of the main one's."""
    view_say: tuple[float, float, float] = (0.4, 1.0, -1.1)
    say_by_hits: tuple[float, float] = (1.2, -1.7)
    """The exponents of the expert's record and of the main one's."""
    node_caution: tuple[float, ...] = (0.01, 0.25, 0.01, 0.25, 0.5, 0.25)
    """For each feature, the first sum of squared slopes. More makes the first steps shorter."""
    say_caution: tuple[float, ...] = (0.01, 0.01, 0.003, 0.001, 0.01, 0.015)


TRUSTING = Start()
DOUBTING = Start(strength=1e5, strength_by_length=-5.0)
"""For data such as proteins, in which a short context says next to nothing."""


@functools.cache
def starting_weights(experts: int, start: Start = TRUSTING) -> Table:
    """The table before any learning, with shape (cells, 4). Callers learn in a copy."""
    table = np.ones((experts, 2, FEATURES, CLASSES, CLASSES, 4), np.float32)
    node, say = table[:, NODE_PART, ..., :2], table[:, SAY_PART, ..., ODDS]
    for part, caution in ((NODE_PART, start.node_caution), (SAY_PART, start.say_caution)):
        table[:, part, ..., 2:] = np.reshape(caution, (FEATURES, 1, 1, 1))
    classes = np.arange(CLASSES)
    first, second = 1.0 + classes[:, None], 1.0 + classes
    record = (1.5 * (classes // 4 + classes // 2 % 2) + classes % 2) / 7 - 0.5

    odds = start.odds * first**start.odds_by_length * second**start.odds_by_span
    strength = start.strength * first**start.strength_by_length * second**start.strength_by_span
    node[:, LENGTHS] = np.stack((odds, strength), axis=-1)
    node[:, LENGTHS, 0, 0] *= start.root
    node[PIECE, LENGTHS] *= start.piece
    node[FIRST_VIEW:, LENGTHS] *= start.view
    node[:, SHAPES, :UNANIMOUS] = start.unanimous
    node[:, HITS, ..., STRENGTH] = np.exp(start.strength_by_hits * record)[:, None]
    node[:, AGREEMENT, 1::2] = start.agreeing

    for expert in range(PIECE, experts):
        factor, own, main = start.piece_say if expert == PIECE else start.view_say
        say[expert, LENGTHS] = factor * first**own * second**main
    own, main = start.say_by_hits
    say[:, HITS] = np.exp(own * record[:, None] + main * record)
    return table.reshape(-1, 4)


@routine
def copy_weights(source: Table, table: Table) -> None:
    for cell in range(len(table)):
        for column in range(4):
            table[cell, column] = source[cell, column]


@step
def products(table: Table, cells: Cells, row: int) -> tuple[float, float]:
    """The ODDS and the STRENGTH for a row of cells. An expert's say is its ODDS."""
    odds = strength = 1.0
    for feature in range(FEATURES):
        cell = cells[np.uint32(row), feature]
        odds *= table[cell, ODDS]
        strength *= table[cell, STRENGTH]
    return odds, strength


@routine
def nudge(table: Table, cells: Cells, row: int, column: int, rate: float, slope: float) -> None:
    """A step of AdaGrad on the logarithms of the cells, with (2 + x) / (2 - x) for exp(x)."""
    if abs(slope) < LEAST_SLOPE:
        return
    for feature in range(FEATURES):
        cell = cells[np.uint32(row), feature]
        table[cell, column + 2] += slope * slope
        scale = 2 * math.sqrt(table[cell, column + 2])
        table[cell, column] *= (scale + rate * slope) / (scale - rate * slope)
