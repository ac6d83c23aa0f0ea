"""PPM-C's counts and escapes, on a tree that is still growing."""

from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Floats, Int32s
from vmm_core.models.adaptive_tree import (
    COUNT,
    DEPTH,
    FIRST,
    LINK,
    RAW,
    SYMBOL,
    TARGET,
    TYPES,
    Tree,
    claim,
    find,
)
from vmm_core.models.jit import routine

_LEAST_ESCAPE = 1e-200


class Rules(NamedTuple):
    size: int
    order: int
    exclusion: bool
    update_exclusion: bool


@routine
def escape_down(
    tree: Tree, rules: Rules, top: int, wanted: int, chances: Floats
) -> tuple[int, float]:
    """Fill in the probabilities of the symbols seen, at least until `wanted` is among them.

    Return the last node visited, which has seen all of those, and each other symbol's probability.
    """
    nodes, edges, _, _ = tree
    node, mass, given, top_share = top, 1.0, 0.0, 0.0
    while True:
        first, types, link = nodes[node, FIRST], nodes[node, TYPES], nodes[node, LINK]
        length = min(nodes[node, DEPTH], rules.order)
        column = COUNT if rules.update_exclusion and length < rules.order else RAW
        escapes, total = types if types < rules.size else 0, 0
        for edge in range(first, first + types):
            if not (rules.exclusion and chances[edges[edge, SYMBOL]]):
                total += edges[edge, column]
        if total:
            scale = mass / (total + escapes)
            for edge in range(first, first + types):
                if not chances[edges[edge, SYMBOL]]:
                    chances[edges[edge, SYMBOL]] = scale * edges[edge, column]
                    given += scale * edges[edge, column]
            mass, top_share = scale * escapes, top_share or given
            if link >= 0 and not rules.exclusion:
                again = 0.5 if rules.update_exclusion else types / (total + types)
                mass *= again ** float(length - nodes[link, DEPTH] - 1)
            mass = max(mass, _LEAST_ESCAPE)
        if link < 0 or (rules.exclusion and wanted >= 0 and chances[wanted]):
            break
        node = link
    if rules.exclusion:
        return node, mass / max(rules.size - types, 1)

    # What falls on symbols that a longer context has ruled out goes back to the longest one's.
    unseen = mass / rules.size
    for edge in range(nodes[top, FIRST], nodes[top, FIRST] + nodes[top, TYPES]):
        chances[edges[edge, SYMBOL]] *= 1 + (1 - given - unseen * (rules.size - types)) / top_share
    return node, unseen


@routine
def _within(nodes: Int32s, node: int, order: int) -> int:
    """The node of the last `order` symbols of a node's context."""
    while nodes[node, LINK] >= 0 and nodes[nodes[node, LINK], DEPTH] >= order:
        node = nodes[node, LINK]
    return node


@routine
def count_raw(tree: Tree, order: int, recent: int, symbol: int) -> int:
    """Count a symbol that `learn` has just added, in every context of up to `order` symbols.

    `recent` was the node of the longest of them. Return that node for the next symbol.
    """
    nodes, edges, _, _ = tree
    node = _within(nodes, recent, order)
    after = np.int64(edges[find(nodes, edges, node, symbol), TARGET])
    while node >= 0:
        claim(tree, node)
        edges[find(nodes, edges, node, symbol), RAW] += 1
        node = nodes[node, LINK]
    return _within(nodes, int(after), order)
