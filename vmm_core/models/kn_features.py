"""The features that pick a node's or an expert's cells in the table of weights.

A feature has 256 cells: for two classes of 16, or for a symbol's code modulo 256.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from vmm_core.models.jit import step

Cells: TypeAlias = NDArray[np.uint32]

MAIN, PIECE, FIRST_VIEW = range(3)
"""The experts: the trained tree, the tree of the piece so far, and then the views."""

FEATURES = 6
LENGTHS, SHAPES, HITS, AGREEMENT, PREVIOUS, LEADING = range(FEATURES)
NODE_PART, SAY_PART = range(2)
CLASSES = 16
UNANIMOUS = 6
"""The shapes below this are of nodes that saw one symbol only."""
RECALL = 8
"""The number of past predictions whose hits count."""

_GROUP = CLASSES * CLASSES
_LENGTHS = np.searchsorted([1, 2, 3, 4, 5, 6, 7, 9, 11, 14, 18, 24, 32, 48, 96], range(97), "right")
_REPEATS = np.searchsorted([2, 3, 4, 6, 10], range(11), "right")
_HITS = np.array(
    [(bits >> 2).bit_count() * 4 // 7 * 4 + (bits & 1) * 2 + (bits >> 1 & 1) for bits in range(256)]
)


@step
def length_class(length: int) -> int:
    return int(_LENGTHS[np.uint32(min(length, len(_LENGTHS) - 1))])


@step
def shape_class(types: int, total: int) -> int:
    """The class of a node, by how many symbols it saw and how often."""
    if types == 1:
        return int(_REPEATS[np.uint32(min(total, len(_REPEATS) - 1))])
    if types <= 4:
        return UNANIMOUS + 3 * (types > 2) + (total > types) + (total > 2 * types)
    return 12 + 2 * (types > 10) + (total > 2 * types)


@step
def hits_class(hits: int) -> int:
    """The class of an expert's record: the last two outcomes, and how many before them were hits.

    `hits` has a bit for each past symbol, set if the expert's longest context had seen it.
    """
    return int(_HITS[hits & (1 << RECALL) - 1])


@step
def pair(first: int, second: int) -> int:
    return CLASSES * first + second


@step
def pick_cells(
    cells: Cells, row: int, expert: int, part: int, values: tuple[int, int, int, int, int, int]
) -> None:
    """Note in a row the cell of each feature, for values in the order LENGTHS to LEADING."""
    base = (2 * expert + part) * FEATURES * _GROUP
    for feature in range(FEATURES):
        cells[np.uint32(row), feature] = base + feature * _GROUP + (values[feature] & _GROUP - 1)
