"""PPM-C that keeps learning while it scores, blended with a PPM-C of the piece so far.

The piece's say starts from how long each model's context is and how well each has lately done,
and is learned along the sequence.
"""

import math
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import END, Bytes, Codes, Floats, Int64s
from vmm_core.models.adaptive_copies import Copies
from vmm_core.models.adaptive_escapes import Rules, count_raw, escape_down
from vmm_core.models.adaptive_tree import (
    DEPTH,
    FIRST,
    LEADER,
    LINK,
    PIECE_ROOT,
    ROOT,
    SYMBOL,
    TOTAL,
    TYPES,
    Spare,
    Tree,
    find,
    forget,
    learn,
    new_tree,
    trimmed,
)
from vmm_core.models.jit import lean_kernel, routine, step
from vmm_core.models.kn_features import (
    FEATURES,
    FIRST_VIEW,
    MAIN,
    PIECE,
    SAY_PART,
    Cells,
    hits_class,
    length_class,
    pair,
    pick_cells,
    shape_class,
)
from vmm_core.models.kn_passes import blank_trace
from vmm_core.models.kn_weights import (
    ODDS,
    SAY_RATE,
    Start,
    Table,
    copy_weights,
    nudge,
    products,
    starting_weights,
)
from vmm_core.models.mixture_views import no_views
from vmm_core.models.predictor import Prediction, Predictor, Trace
from vmm_core.progress import cancel_flag

_START = Start(piece_say=(1.0, 1.0, -1.0), say_by_hits=(1.5, 0.0))


class _Work(NamedTuple):
    """What a pass keeps. The first five have a row for MAIN and one for PIECE."""

    last: Int64s
    """The node of the whole history."""
    recent: Int64s
    """The node of its last `order` symbols."""
    top: Int64s
    """The node of the longest of those contexts that anything has followed."""
    hits: Int64s
    chances: Floats
    blended: Floats
    cells: Cells
    weights: Table
    starting_weights: Table


def adaptive_ppm(
    training: Codes, size: int, order: int, exclusion: bool, update_exclusion: bool
) -> Predictor:
    rules = Rules(size, order, exclusion, update_exclusion)
    tree = new_tree(len(training), Spare(), raw=True)
    _run(tree, rules, training, blank_trace(0), 0)
    return _AdaptivePPM(Copies(trimmed(tree), len(training), no_views(size)), rules)


class _AdaptivePPM(Predictor):
    def __init__(self, copies: Copies, rules: Rules) -> None:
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


def _run(tree: Tree, rules: Rules, codes: Codes, trace: Trace, spread_from: int) -> Floats:
    """Train if `trace` is empty, else score. Return the last distribution that was worked out."""
    start = starting_weights(FIRST_VIEW, _START)
    last, recent, top = np.array([[ROOT, PIECE_ROOT]] * 3, np.int64)
    hits, cells = np.zeros(2, np.int64), np.zeros((1, FEATURES), np.uint32)
    chances, blended = np.zeros((2, rules.size)), np.zeros(rules.size)
    work = _Work(last, recent, top, hits, chances, blended, cells, start.copy(), start)
    _pass(tree, rules, work, codes, trace, spread_from, cancel_flag())
    return work.blended


@step
def _piece_share(tree: Tree, rules: Rules, work: _Work, previous: int) -> float:
    nodes, main, own = tree.nodes, work.top[MAIN], work.top[PIECE]
    if not nodes[own, TYPES]:
        return 0.0
    length = length_class(min(nodes[own, DEPTH], rules.order))
    main_length = length_class(min(nodes[main, DEPTH], rules.order))
    shape = shape_class(nodes[own, TYPES], nodes[own, TOTAL])
    main_shape = shape_class(nodes[main, TYPES], nodes[main, TOTAL])
    values = (
        pair(length, main_length),
        pair(shape, main_shape),
        pair(hits_class(work.hits[PIECE]), hits_class(work.hits[MAIN])),
        pair(nodes[own, LEADER] == nodes[main, LEADER], shape),
        previous,
        int(np.int64(nodes[own, LEADER])),
    )
    pick_cells(work.cells, 0, PIECE, SAY_PART, values)
    odds = products(work.weights, work.cells, 0)[ODDS]
    return odds / (1 + odds)


@routine
def _predict(
    tree: Tree, rules: Rules, work: _Work, previous: int, symbol: int, whole: bool
) -> tuple[float, float]:
    """The symbol's probability; and, if `whole`, the entropy of `work.blended`."""
    nodes, edges, _, _ = tree
    main, piece, wanted = work.chances[MAIN], work.chances[PIECE], -1 if whole else symbol
    main_node, main_rest = escape_down(tree, rules, work.top[MAIN], wanted, main)
    piece_node, piece_rest = escape_down(tree, rules, work.top[PIECE], wanted, piece)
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
        nudge(work.weights, work.cells, 0, ODDS, SAY_RATE, share * (own - chance) / chance)
    for row, node in ((MAIN, main_node), (PIECE, piece_node)):
        work.hits[row] = 2 * work.hits[row] + (find(nodes, edges, work.top[row], symbol) >= 0)
        for edge in range(nodes[node, FIRST], nodes[node, FIRST] + nodes[node, TYPES]):
            work.chances[row, edges[edge, SYMBOL]] = 0.0
    return chance, max(entropy, 0.0)


@routine
def _learn(tree: Tree, order: int, work: _Work, root: int, symbol: int) -> None:
    """Count a symbol in one tree, and move on to the next context."""
    nodes = tree.nodes
    work.last[root] = learn(tree, root, work.last[root], symbol)
    node = work.recent[root] = count_raw(tree, order, work.recent[root], symbol)
    while not nodes[node, TYPES]:
        node = nodes[node, LINK]
    work.top[root] = node


@lean_kernel
def _pass(
    tree: Tree,
    rules: Rules,
    work: _Work,
    codes: Codes,
    trace: Trace,
    spread_from: int,
    cancel: Bytes,
) -> None:
    scoring, previous = len(trace.losses) > 0, -1
    for at in range(len(codes)):
        symbol = int(np.int64(codes[at]))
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
                work.hits[root] = 0
            else:
                _learn(tree, rules.order, work, root, symbol)
        previous = max(symbol, -1)
    if scoring:
        forget(tree)
