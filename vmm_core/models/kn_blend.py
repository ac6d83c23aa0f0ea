"""One prediction: each expert's chain of nodes, smoothed, and the experts blended.

A node with counts c, whose total is C over T symbols, predicts

    P(s) = (c(s) - D [c(s) > 0] + (S + D T) P'(s)) / (C + S)

for its discount D and strength S, where P' is the next node's prediction. Below the main chain
stands the uniform distribution, and below each other chain the main one's prediction.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vmm_core.arrays import Codes, Floats, Int64s
from vmm_core.models.adaptive_tree import (
    COUNT,
    DEPTH,
    FIRST,
    LINK,
    ROOT,
    SYMBOL,
    TOTAL,
    TYPES,
    Tree,
    find,
    locate,
)
from vmm_core.models.jit import routine, step
from vmm_core.models.kn_weights import (
    FEATURES,
    MAIN,
    ODDS,
    STRENGTH,
    length_class,
    nudge,
    pick_node_cells,
    pick_say_cells,
    product,
    shape_class,
)
from vmm_core.models.mixture_views import CLUES, row_of

LONGEST = 12
SHORT = 12
"""A chain holds the LONGEST contexts' nodes, and those of up to SHORT symbols. Only in a loop
are there more, and there they can be as many as the symbols."""

FLOOR = 2.0**-24
"""The share of the empty context, whatever the others say. It bounds every loss."""

_RUNG = np.dtype(
    [(name, np.int64) for name in ("node", "shortest", "length", "shape", "inside")]
    + [(name, float) for name in ("discount", "scale", "escape", "by_odds", "by_strength")]
)
_EXPERT = np.dtype([("start", np.int64), ("stop", np.int64), ("say", float), ("chance", float)])


class Blend(NamedTuple):
    """The workings of the prediction at hand."""

    rungs: NDArray[Any]
    """The nodes of all chains, each chain from its longest context down."""
    experts: NDArray[Any]
    """Each expert's rungs, its share of the blend, and its probability of the symbol."""
    cells: Int64s
    """The weights' cells for each rung, and from the end backwards for each expert."""


class Spread(NamedTuple):
    """A whole distribution: a multiple of `base`, plus `extra` for the `touched` symbols."""

    base: Floats
    """The empty context's prediction."""
    base_logs: Floats
    extra: Floats
    touched: Int64s


def new_blend(experts: int) -> Blend:
    rungs = 2 * (LONGEST + SHORT + 1) + CLUES * experts
    cells = np.zeros((rungs + experts, FEATURES), np.int64)
    return Blend(np.zeros(rungs, _RUNG), np.zeros(experts, _EXPERT), cells)


def new_spread(size: int) -> Spread:
    return Spread(np.zeros(size), np.zeros(size), np.zeros(size), np.zeros(size, np.int64))


@routine
def gather_chain(
    tree: Tree, root: int, node: int, length: int, codes: Codes, at: int, rungs: Any, row: int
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
def gather_view(tree: Tree, rows: int, keys: Int64s, view: int, rungs: Any, row: int) -> int:
    """The same for the contexts of a view."""
    for level in range(CLUES - 1, 0, -1):
        node = row_of(tree.nodes, rows, keys[view, level])
        if tree.nodes[node, TYPES]:
            rung = rungs[row]
            rung.node, rung.shortest, rung.length, rung.inside = node, level, level, False
            row += 1
    return row


@step
def _smooth(
    tree: Tree, table: Floats, blend: Blend, expert: int, symbol: int, chance: float
) -> float:
    """Climb an expert's chain, from the symbol's probability below it to that at its top."""
    nodes, edges, _, _ = tree
    rungs, experts, cells = blend
    top, below, seen = experts[expert].start, 15, True
    for row in range(experts[expert].stop - 1, top - 1, -1):
        rung = rungs[row]
        types, total = nodes[rung.node, TYPES], nodes[rung.node, TOTAL]
        rung.shape = shape_class(types, total)
        start, span = length_class(rung.shortest), length_class(rung.length - rung.shortest)
        rank = row - top if rung.length else 2
        pick_node_cells(cells, row, expert, rank, start, span, rung.shape, below)
        odds, strength = product(table, cells, row, ODDS), product(table, cells, row, STRENGTH)
        discount = rung.discount = odds / (1 + odds)
        # A context that ends inside a node has one longer context, so its counts are all 1.
        scale = rung.scale = 1 / ((types if rung.inside else total) + strength)
        rung.escape = (strength + discount * types) * scale

        edge = find(nodes, edges, rung.node, symbol) if seen else -1
        seen = edge >= 0
        own = (1 if rung.inside else edges[edge, COUNT]) - discount if seen else 0.0
        raised = own * scale + rung.escape * chance
        rung.by_odds = (types * chance - seen) * scale * discount * (1 - discount)
        rung.by_strength = (chance - raised) * scale * strength
        chance, below = raised, rung.shape
    return chance


@routine
def weigh(tree: Tree, table: Floats, blend: Blend, size: int, previous: int, symbol: int) -> float:
    """The blend's probability of `symbol`. Nothing but the chances and slopes depends on it."""
    rungs, experts, cells = blend
    lower, says, sum_ = 1 / size, 0.0, 0.0
    for index in range(len(experts)):
        expert = experts[index]
        expert.chance = _smooth(tree, table, blend, index, symbol, lower)
        if index == MAIN:
            expert.say, lower = 1.0, expert.chance
        elif expert.stop > expert.start:
            own, main, row = rungs[expert.start], rungs[0], len(cells) - index
            length, main_length = length_class(own.length), length_class(main.length)
            pick_say_cells(cells, row, index, length, own.shape, main_length, main.shape, previous)
            expert.say = product(table, cells, row, ODDS)
        else:
            expert.say = 0.0
        says += expert.say
        sum_ += expert.say * expert.chance
    for index in range(len(experts)):
        experts[index].say *= (1 - FLOOR) / says
    return sum_ * (1 - FLOOR) / says + FLOOR * _base_chance(tree, blend, size, symbol)


@routine
def _base_chance(tree: Tree, blend: Blend, size: int, symbol: int) -> float:
    rung = blend.rungs[blend.experts[MAIN].stop - 1]
    edge = find(tree.nodes, tree.edges, rung.node, symbol)
    own = tree.edges[edge, COUNT] - rung.discount if edge >= 0 else 0.0
    return own * rung.scale + rung.escape / size  # type: ignore[no-any-return]


@routine
def teach(table: Floats, blend: Blend, chance: float) -> None:
    """Move every weight that took part towards a higher probability of the symbol."""
    rungs, experts, cells = blend
    fallen = 0.0
    for index in range(len(experts) - 1, -1, -1):
        expert = experts[index]
        share = expert.say / chance
        if index == MAIN:
            share += fallen
        elif share:
            nudge(table, cells, len(cells) - index, ODDS, 2 * share * (expert.chance - chance))
        for row in range(expert.start, expert.stop):
            nudge(table, cells, row, ODDS, share * rungs[row].by_odds)
            nudge(table, cells, row, STRENGTH, share * rungs[row].by_strength)
            share *= rungs[row].escape
        fallen += share


@routine
def spread_base(tree: Tree, blend: Blend, spread: Spread) -> float:
    """Fill in the empty context's prediction, and return its entropy."""
    base, logs, _, _ = spread
    entropy, chance, log = 0.0, 0.0, 0.0
    for symbol in range(len(base)):
        base[symbol] = _base_chance(tree, blend, len(base), symbol)
        if base[symbol] != chance:
            chance, log = base[symbol], math.log2(base[symbol])
        logs[symbol] = log
        entropy -= chance * log
    return entropy


@routine
def spread_rest(tree: Tree, blend: Blend, spread: Spread) -> tuple[float, int]:
    """Add up `extra`. Return the multiple of `base`, and the number of symbols touched."""
    nodes, edges, _, _ = tree
    rungs, experts, _ = blend
    _, _, extra, touched = spread
    fallen, count = 0.0, 0
    for index in range(len(experts) - 1, -1, -1):
        expert = experts[index]
        share = expert.say + fallen * (index == MAIN)
        for row in range(expert.start, expert.stop - (index == MAIN)):
            rung = rungs[row]
            first, scale = nodes[rung.node, FIRST], share * rung.scale
            for edge in range(first, first + nodes[rung.node, TYPES]):
                symbol = edges[edge, SYMBOL]
                own = scale * ((1 if rung.inside else edges[edge, COUNT]) - rung.discount)
                if extra[symbol] == 0 and own > 0:
                    touched[count] = symbol
                    count += 1
                extra[symbol] += own
            share *= rung.escape
        fallen += share
    return share + FLOOR, count


@routine
def take_entropy(spread: Spread, base_entropy: float, multiple: float, count: int) -> float:
    """The entropy of the whole distribution, from the touched symbols alone. Clears `extra`."""
    base, logs, extra, touched = spread
    shift = math.log2(multiple)
    entropy = multiple * (base_entropy - shift)
    for index in range(count):
        symbol = touched[index]
        plain = multiple * base[symbol]
        chance = plain + extra[symbol]
        entropy += plain * (logs[symbol] + shift) - chance * math.log2(chance)
        extra[symbol] = 0.0
    return max(entropy, 0.0)
