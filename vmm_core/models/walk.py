"""Following a sequence through a context index, in amortised constant time a symbol."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Bytes, Codes, Floats, Int32s
from vmm_core.models.index import ContextIndex
from vmm_core.models.jit import kernel, step
from vmm_core.models.predictor import Prediction, Predictor, Trace
from vmm_core.progress import cancel_flag

NOVEL = -1
"""The edge of a symbol that training never saw, and of a negative code."""

_TABLE_CELLS = 1 << 17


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
    """An index, with a dense table that answers at once for the shortest contexts."""

    def __init__(self, index: ContextIndex, size: int) -> None:
        self.index = index
        rows = min(len(index.link), max(1, _TABLE_CELLS // size))
        self._table = np.empty((rows, size, 2), np.int32)
        self._reach = np.zeros(len(index.symbol) + 1, np.int32)
        _tabulate(index, self._table, self._reach)

    def walk(self, codes: Codes) -> Path:
        path = Path(*np.empty((3, len(codes)), np.int32))
        _walk(self.index, self._table, self._reach, codes, path, cancel_flag())
        return path

    def fan(self, context: Codes) -> Path:
        """The step after `context`, taken once with each symbol of the alphabet."""
        recent = context[max(0, len(context) - int(self.index.depth.max())) :]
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

    def losses(self, codes: Codes) -> Floats:
        return self._losses(codes, self.walker.walk(codes))

    def trace(self, codes: Codes) -> Trace:
        path = self.walker.walk(codes)
        trace = Trace(self._losses(codes, path), self._entropy(path), self._lengths(path).copy())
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


@kernel
def shorten(index: ContextIndex, path: Path, order: int) -> None:
    """Change a path in place into the one that contexts of at most `order` symbols give."""
    link, depth, _, first, _, _, lower, _ = index
    states, lengths, edges = path
    for at in range(len(states)):
        if lengths[at] > order:
            state, edge = states[at], edges[at]
            while state and depth[link[state]] >= order:
                edge = lower[edge] if edge >= first[state] else edge
                state = link[state]
            states[at], lengths[at], edges[at] = state, order, edge


@step
def find_edge(symbols: Int32s, start: int, stop: int, symbol: int) -> int:
    """The edge of `symbol` among the sorted `symbols[start:stop]`, which is not empty; or -1."""
    span = stop - start
    while span > 1:
        half = span >> 1
        start += half * (symbols[start + half] <= symbol)
        span -= half
    return start if symbols[start] == symbol else -1


@kernel
def _tabulate(index: ContextIndex, table: Int32s, reach: Int32s) -> None:
    """Fill in each cell's edge and next state, and the longest match after each edge."""
    link, depth, _, first, symbol, _, _, target = index
    for state in range(len(table)):
        above = link[state]
        for code in range(table.shape[1]):
            table[state, code, 0] = table[above, code, 0] if state else NOVEL
            table[state, code, 1] = table[above, code, 1] if state else 0
        for edge in range(first[state], first[state + 1]):
            table[state, symbol[edge], 0] = edge
            table[state, symbol[edge], 1] = target[edge]
    for state in range(len(link)):
        for edge in range(first[state], first[state + 1]):
            reach[edge] = min(depth[state] + 1, depth[target[edge]])


@kernel
def _walk(
    index: ContextIndex, table: Int32s, reach: Int32s, codes: Codes, path: Path, cancel: Bytes
) -> None:
    link, _, _, first, symbol, _, _, target = index
    states, lengths, edges = path
    state = length = 0
    for at in range(len(codes)):
        if cancel[0]:
            return
        states[at], lengths[at] = state, length
        code, edge = codes[at], NOVEL
        if code < 0:
            state = 0
        else:
            while state >= len(table):
                edge = find_edge(symbol, first[state], first[state + 1], code)
                if edge >= 0:
                    state = target[edge]
                    break
                state = link[state]
            else:
                edge, state = table[state, code, 0], table[state, code, 1]
        edges[at] = edge
        length = min(length + 1, reach[edge])
