"""The workings of one prediction, and gathering each expert's chain of nodes into them."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vmm_core.arrays import Codes, Int64s
from vmm_core.models.adaptive_tree import DEPTH, LINK, ROOT, TYPES, Tree, locate
from vmm_core.models.jit import routine, step
from vmm_core.models.kn_features import FEATURES, Cells
from vmm_core.models.mixture_views import LEVELS, row_of

Records: TypeAlias = NDArray[Any]

LONGEST = 12
SHORT = 12
"""A chain holds the LONGEST contexts' nodes, and those of up to SHORT symbols. It takes a loop
to have many more, and there they can be as many as the symbols."""

_RUNG = np.dtype(
    [(name, np.int64) for name in ("node", "shortest", "length", "inside", "shape", "leader")]
    + [(name, float) for name in ("discount", "strength", "scale", "escape")]
    + [(name, float) for name in ("by_odds", "by_strength")]
)
_EXPERT = np.dtype(
    [(name, np.int64) for name in ("start", "stop", "hits")]
    + [(name, float) for name in ("say", "chance")]
)


class Blend(NamedTuple):
    rungs: Records
    """The nodes of all chains, each chain from its longest context down. A rung stands for the
    contexts of `shortest` to `length` symbols, and is `inside` its node if that has longer ones.
    The fields `by_` are slopes of its prediction."""
    experts: Records
    """Each expert's rungs, its record, its share of the blend and its chance of the symbol."""
    cells: Cells
    """The weights' cells for each rung, and from the end backwards for each expert."""


def new_blend(experts: int) -> Blend:
    rungs = 2 * (LONGEST + SHORT + 1) + LEVELS * experts
    cells = np.zeros((rungs + experts, FEATURES), np.uint32)
    return Blend(np.zeros(rungs, _RUNG), np.zeros(experts, _EXPERT), cells)


@routine
def gather_chain(
    tree: Tree, root: int, node: int, length: int, codes: Codes, at: int, rungs: Records, row: int
) -> int:
    """Fill rungs from `row` on with a context's nodes, and return the row after them."""
    nodes, limit = tree.nodes, row + LONGEST
    while node >= 0:
        length = min(length, nodes[node, DEPTH])
        if row >= limit and length > SHORT:
            length = SHORT
            node = locate(tree, root, codes, at, length)
        link = nodes[node, LINK]
        if nodes[node, TYPES] or node == ROOT:
            rung = rungs[row]
            rung.node, rung.length, rung.inside = node, length, length < nodes[node, DEPTH]
            rung.shortest = nodes[link, DEPTH] + 1 if link >= 0 else 0
            row += 1
        node = link
    return row


@step
def gather_view(tree: Tree, keys: Int64s, view: int, rungs: Records, row: int) -> int:
    """The same for the contexts of a view, whose lengths count from 1."""
    for level in range(LEVELS, 0, -1):
        node = row_of(tree, keys[view, level - 1])
        if tree.nodes[node, TYPES]:
            rung = rungs[row]
            rung.node, rung.shortest, rung.length, rung.inside = node, level, level, False
            row += 1
    return row
