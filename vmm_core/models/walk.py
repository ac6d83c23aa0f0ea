"""Following a sequence through a context index, in amortised constant time a symbol."""

from abc import abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Bytes, Codes, Floats, Int32s
from vmm_core.models.index import ContextIndex
from vmm_core.models.jit import lean_kernel, step
from vmm_core.models.predictor import Prediction, Predictor, Trace
from vmm_core.progress import cancel_flag

NOVEL = -1
"""The edge of a symbol that training never saw, and of a negative code."""

_TABLE_CELLS = 1 << 17
_CACHED_STATES = 1 << 15
_LANES = 8
_STATE, _TOUCHED = range(2)


class Path(NamedTuple):
    """Where each position of a sequence stands in the index, before its symbol is read."""

    state: Int32s
    """The state of the longest context that training saw followed by anything."""
    length: Int32s
    """The length of that context."""
    edge: Int32s
    """The symbol's edge at the longest context that saw it. It is the state's own edge
    if `edge >= first[state]`, and otherwise one further along the links."""


class Walker:
    """An index, with a dense table that answers at once for the most frequent contexts."""

    def __init__(self, index: ContextIndex, size: int) -> None:
        self.index = index
        self._order = int(index.depth.max())
        rows = min(len(index.link), max(1, _TABLE_CELLS // size))
        self._table = np.empty((rows, size, 2), np.int32)
        _tabulate(index, self._table.reshape(rows, -1))

    def walk(self, codes: Codes, with_lengths: bool = True) -> Path:
        """The path of `codes`. Its lengths are left empty unless they are asked for."""
        states, edges = np.empty((2, len(codes)), np.int32)
        count = _LANES if len(codes) > 8 * _LANES * self._order else 1
        lanes = np.zeros((count, 2), np.int32)
        _walk(self.index, self._table, self._order, codes, lanes, states, edges, cancel_flag())
        lengths = np.empty(len(codes) if with_lengths else 0, np.int32)
        if with_lengths:
            _measure(self.index.depth, self._edge_depth, states, edges, lengths, cancel_flag())
        return Path(states, lengths, edges)

    @cached_property
    def _edge_depth(self) -> Int32s:
        """The depth of the state that each edge leaves, and then -1 for `NOVEL`."""
        return np.append(np.repeat(self.index.depth, np.diff(self.index.first)), np.int32(-1))

    def fan(self, context: Codes) -> Path:
        """The step after `context`, taken once with each symbol of the alphabet."""
        recent = context[max(0, len(context) - self._order) :]
        last = self.walk(np.append(recent, np.int32(0)))
        state, length = int(last.state[-1]), int(last.length[-1])
        size = self._table.shape[1]
        path = Path(*(np.full(size, value, np.int32) for value in (state, length, NOVEL)))
        while state >= 0:
            edges = np.arange(*self.index.first[state : state + 2], dtype=np.int32)
            symbols = self.index.symbol[edges]
            path.edge[symbols] = np.maximum(path.edge[symbols], edges)
            state = self.index.link[state]
        return path


class IndexPredictor(Predictor):
    """A model whose prediction depends only on where the walk stands."""

    walker: Walker
    _losses_need_lengths = False

    def losses(self, codes: Codes) -> Floats:
        return self._losses(codes, self.walker.walk(codes, self._losses_need_lengths))

    def trace(self, codes: Codes) -> Trace:
        path = self.walker.walk(codes)
        trace = Trace(self._losses(codes, path), self._entropy(path), self._lengths(path))
        unscored = codes < 0
        trace.entropy[unscored] = np.nan
        trace.context_length[unscored] = 0
        return trace

    def predict(self, context: Codes) -> Prediction:
        path = self.walker.fan(context)
        losses = self._losses(np.arange(len(path.edge), dtype=np.int32), path)
        return Prediction(np.exp2(-losses), int(self._lengths(path)[0]))

    @abstractmethod
    def _losses(self, codes: Codes, path: Path) -> Floats: ...

    @abstractmethod
    def _entropy(self, path: Path) -> Floats: ...

    def _lengths(self, path: Path) -> Int32s:
        return path.length


@lean_kernel
def shorten(index: ContextIndex, path: Path, order: int, cancel: Bytes) -> None:
    """Change a path in place into the one that contexts of at most `order` symbols give."""
    link, depth, _, first, _, _, lower, _ = index
    states, lengths, edges = path
    for at in range(len(states)):
        if cancel[0]:
            return
        if lengths[at] > order:
            state, edge = states[at], edges[at]
            while state and depth[link[state]] >= order:
                edge = lower[edge] if edge >= first[state] else edge
                state = link[state]
            states[at], lengths[at], edges[at] = state, order, edge


@step
def _find_edge(symbols: Int32s, start: int, stop: int, symbol: int) -> int:
    """The edge of `symbol` among the sorted `symbols[start:stop]`, which is not empty; or -1."""
    span, steps = (
        stop - start,
        3,
    )  # A step too many does no harm, and a wrong guess at a branch does.
    while span > 1 << steps:
        steps += 1
    for _ in range(steps):
        half = span >> 1
        start += half * (symbols[np.uint32(start + half)] <= symbol)
        span -= half
    return start if symbols[np.uint32(start)] == symbol else -1


@lean_kernel
def _tabulate(index: ContextIndex, rows: Int32s) -> None:
    """A row holds each symbol's edge and next state. It is its link's, but for its own edges."""
    link, _, _, first, symbol, _, _, target = index
    for cell in range(0, rows.shape[1], 2):
        rows[0, cell], rows[0, cell + 1] = NOVEL, 0
    for state in range(len(rows)):
        above = max(link[state], 0)
        for cell in range(rows.shape[1]):
            rows[state, cell] = rows[above, cell]
        for edge in range(first[state], first[state + 1]):
            rows[state, 2 * symbol[edge]], rows[state, 2 * symbol[edge] + 1] = edge, target[edge]


@lean_kernel
def _walk(
    index: ContextIndex,
    table: Int32s,
    order: int,
    codes: Codes,
    lanes: Int32s,
    states: Int32s,
    edges: Int32s,
    cancel: Bytes,
) -> None:
    """Walk several stretches of the codes in turns, so that their waits for memory overlap.

    A lane starts with no context, and so may be wrong for `order` steps. The lane before it
    runs on by that much and overwrites them.
    """
    link, _, _, first, symbol, _, _, target = index
    span = len(codes) // len(lanes) + 1
    large = len(link) > _CACHED_STATES
    for offset in range(span + order):
        if cancel[0]:
            return
        # Read what each lane is about to need. No branch comes between, so the reads overlap.
        for lane in range(len(lanes) if large else 0):
            here = np.uint32(lanes[lane, _STATE])
            own = np.uint32(first[here])
            lanes[lane, _TOUCHED] = link[here] + symbol[own] + target[own]
        for lane in range(len(lanes)):
            at = np.uint64(lane * span + offset)
            if at >= len(codes):
                break
            state = states[at] = lanes[lane, _STATE]
            code, edge = codes[at], NOVEL
            if code < 0:
                state = 0
            else:
                while state >= len(table):
                    here = np.uint32(state)
                    edge = _find_edge(symbol, first[here], first[here + 1], code)
                    if edge >= 0:
                        state = target[np.uint32(edge)]
                        break
                    state = link[here]
                else:
                    row, column = np.uint32(state), np.uint32(code)
                    edge, state = table[row, column, 0], table[row, column, 1]
            edges[at], lanes[lane, _STATE] = edge, state


@lean_kernel
def _measure(
    depth: Int32s, edge_depth: Int32s, states: Int32s, edges: Int32s, lengths: Int32s, cancel: Bytes
) -> None:
    """A context is at most one longer than the one in which the symbol before it was found."""
    longest = 0
    for at in range(len(lengths)):
        if cancel[0]:
            return
        length = lengths[at] = min(longest, depth[states[at]])
        longest = min(length, edge_depth[edges[at]]) + 1
