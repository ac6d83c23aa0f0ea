"""PPM-C that keeps learning while it scores, blended with a PPM-C of the piece so far.

The piece's say starts from how long and how unanimous each model's context is, and is learned
along the sequence.
"""

import math
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import END, Bytes, Codes, Floats, Int32s, Int64s
from vmm_core.models.adaptive_tree import (
    COUNT,
    DEPTH,
    FIRST,
    LINK,
    PIECE_ROOT,
    RAW,
    ROOT,
    SYMBOL,
    TARGET,
    TOTAL,
    TYPES,
    Copies,
    Tree,
    claim,
    find,
    forget,
    learn,
    new_tree,
)
from vmm_core.models.jit import lean_kernel, routine, step
from vmm_core.models.kn_predictor import blank_trace
from vmm_core.models.kn_weights import (
    FEATURES,
    FIRST_VIEW,
    MAIN,
    ODDS,
    PIECE,
    copy_weights,
    length_class,
    nudge,
    pick_say_cells,
    product,
    shape_class,
    starting_weights,
)
from vmm_core.models.predictor import Prediction, Predictor, Trace
from vmm_core.progress import cancel_flag

_LEAST_ESCAPE = 1e-200


class _Rules(NamedTuple):
    size: int
    order: int
    exclusion: bool
    update_exclusion: bool


class _Work(NamedTuple):
    """What a pass keeps. The first four have a row for MAIN and one for PIECE."""

    last: Int64s
    """The node of the whole history."""
    recent: Int64s
    """The node of its last `order` symbols."""
    top: Int64s
    """The node of the longest of those contexts that anything has followed."""
    chances: Floats
    blended: Floats
    cells: Int64s
    weights: Floats
    starting_weights: Floats


def adaptive_ppm(
    training: Codes, size: int, order: int, exclusion: bool, update_exclusion: bool
) -> Predictor:
    rules, tree = _Rules(size, order, exclusion, update_exclusion), new_tree(len(training))
    _run(tree, rules, training, blank_trace(0, 0), 0)
    return _AdaptivePPM(Copies(tree, len(training)), rules)


class _AdaptivePPM(Predictor):
    def __init__(self, copies: Copies, rules: _Rules) -> None:
        self._copies, self._rules = copies, rules

    def losses(self, codes: Codes) -> Floats:
        return self._score(codes, len(codes))[0].losses

    def trace(self, codes: Codes) -> Trace:
        return self._score(codes, 0)[0]

    def predict(self, context: Codes) -> Prediction:
        trace, last = self._score(np.append(context, np.int32(0)), len(context))
        return Prediction(last, int(trace.context_length[-1]))

    def _score(self, codes: Codes, spread_from: int) -> tuple[Trace, Floats]:
        trace = blank_trace(len(codes), len(codes) * (spread_from < len(codes)))
        with self._copies.lend(codes) as tree:
            return trace, _run(tree, self._rules, codes, trace, spread_from)


def _run(tree: Tree, rules: _Rules, codes: Codes, trace: Trace, spread_from: int) -> Floats:
    """Train if `trace` is empty, else score. Return the last distribution that was worked out."""
    start = starting_weights(FIRST_VIEW)
    last, recent, top = np.array([[ROOT, PIECE_ROOT]] * 3, np.int64)
    cells = np.zeros((1, FEATURES), np.int64)
    work = _Work(
        last,
        recent,
        top,
        np.zeros((2, rules.size)),
        np.zeros(rules.size),
        cells,
        start.copy(),
        start,
    )
    _pass(tree, rules, work, codes, trace, spread_from, cancel_flag())
    return work.blended


@routine
def _escape_down(
    tree: Tree, rules: _Rules, top: int, wanted: int, chances: Floats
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


@step
def _piece_share(tree: Tree, rules: _Rules, work: _Work, previous: int) -> float:
    nodes, main, own = tree.nodes, work.top[MAIN], work.top[PIECE]
    if not nodes[own, TYPES]:
        return 0.0
    length = length_class(min(nodes[own, DEPTH], rules.order))
    main_length = length_class(min(nodes[main, DEPTH], rules.order))
    shape = shape_class(nodes[own, TYPES], nodes[own, TOTAL])
    main_shape = shape_class(nodes[main, TYPES], nodes[main, TOTAL])
    pick_say_cells(work.cells, 0, PIECE, length, shape, main_length, main_shape, previous)
    odds = product(work.weights, work.cells, 0, ODDS)
    return odds / (1 + odds)


@routine
def _predict(
    tree: Tree, rules: _Rules, work: _Work, previous: int, symbol: int, whole: bool
) -> tuple[float, float]:
    """The symbol's probability; and, if `whole`, the entropy of `work.blended`."""
    nodes, edges, _, _ = tree
    main, piece, wanted = work.chances[MAIN], work.chances[PIECE], -1 if whole else symbol
    main_node, main_rest = _escape_down(tree, rules, work.top[MAIN], wanted, main)
    piece_node, piece_rest = _escape_down(tree, rules, work.top[PIECE], wanted, piece)
    share = _piece_share(tree, rules, work, previous)
    entropy, chance, term = 0.0, 0.0, 0.0
    for other in range(rules.size if whole else 0):
        blended = (1 - share) * (main[other] or main_rest) + share * (piece[other] or piece_rest)
        if blended != chance:
            chance, term = blended, blended * math.log2(blended)
        work.blended[other] = blended
        entropy -= term

    own = piece[symbol] or piece_rest
    chance = (1 - share) * (main[symbol] or main_rest) + share * own
    if share:
        nudge(work.weights, work.cells, 0, ODDS, 2 * share * (own - chance) / chance)
    for row, node in ((MAIN, main_node), (PIECE, piece_node)):
        for edge in range(nodes[node, FIRST], nodes[node, FIRST] + nodes[node, TYPES]):
            work.chances[row, edges[edge, SYMBOL]] = 0.0
    return chance, max(entropy, 0.0)


@routine
def _within(nodes: Int32s, node: int, order: int) -> int:
    """The node of the last `order` symbols of a node's context."""
    while nodes[node, LINK] >= 0 and nodes[nodes[node, LINK], DEPTH] >= order:
        node = nodes[node, LINK]
    return node


@routine
def _learn(tree: Tree, order: int, work: _Work, root: int, symbol: int) -> None:
    """Count a symbol in one tree, and move on to the next context."""
    nodes, edges, _, _ = tree
    work.last[root] = learn(tree, root, work.last[root], symbol)
    node = _within(nodes, work.recent[root], order)
    after = np.int64(edges[find(nodes, edges, node, symbol), TARGET])
    while node >= 0:
        claim(tree, node)
        edges[find(nodes, edges, node, symbol), RAW] += 1
        node = nodes[node, LINK]
    node = work.recent[root] = _within(nodes, after, order)
    while not nodes[node, TYPES]:
        node = nodes[node, LINK]
    work.top[root] = node


@lean_kernel
def _pass(
    tree: Tree,
    rules: _Rules,
    work: _Work,
    codes: Codes,
    trace: Trace,
    spread_from: int,
    cancel: Bytes,
) -> None:
    scoring, previous = len(trace.losses) > 0, -1
    for at in range(len(codes)):
        symbol = np.int64(codes[at])
        if cancel[0]:
            return
        if symbol == END and scoring:
            forget(tree)
            copy_weights(work.starting_weights, work.weights)
        elif symbol >= 0 and scoring:
            chance, entropy = _predict(tree, rules, work, previous, symbol, at >= spread_from)
            trace.losses[at] = max(0.0, -math.log2(chance))
            if at >= spread_from:
                trace.entropy[at] = entropy
                trace.context_length[at] = min(tree.nodes[work.top[MAIN], DEPTH], rules.order)
        for root in range(1 + scoring):
            if symbol < 0:
                work.last[root] = work.recent[root] = work.top[root] = root
            else:
                _learn(tree, rules.order, work, root, symbol)
        previous = max(symbol, -1)
