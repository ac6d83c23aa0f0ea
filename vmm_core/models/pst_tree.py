"""Choosing the contexts of a probabilistic suffix tree in an index, and predicting from them."""

from typing import NamedTuple

import numpy as np

from vmm_core.arrays import END, Bytes, Codes, Floats, Int32s
from vmm_core.models.index import ContextIndex
from vmm_core.models.jit import lean_kernel
from vmm_core.models.walk import IndexPredictor, Path, Walker
from vmm_core.progress import cancel_flag


class Criteria(NamedTuple):
    """The second stage of learning, and the smoothing of the third."""

    order: int
    floor: float
    ratio: float
    gamma: float


class _Tree(NamedTuple):
    node: Int32s
    """Per state, the nearest state on its links that is in the tree."""
    reach: Int32s
    """Per state, the length of the longest context there that is in the tree."""
    edge: Int32s
    """Per edge, the edge of its symbol at the node of its state. The last entry is -1."""


class SuffixTree(IndexPredictor):
    """The tree made from those states of an index that are `candidates`."""

    def __init__(
        self, walker: Walker, estimates: Floats, candidates: Bytes, criteria: Criteria, size: int
    ) -> None:
        self.walker = walker
        index, self._gamma, self._size = walker.index, criteria.gamma, size
        node, reach = np.zeros((2, len(index.link)), np.int32)
        self._tree = _Tree(node, reach, np.full(len(index.symbol) + 1, -1, np.int32))
        _select(index, estimates, candidates, criteria, self._tree, cancel_flag())
        self._smoothed = (1 - size * criteria.gamma) * estimates + criteria.gamma
        self._bits = -np.log2(
            np.append(self._smoothed, self._gamma if len(estimates) else 1 / size)
        )

    def _losses(self, codes: Codes, path: Path) -> Floats:
        losses = np.empty(len(codes))
        _score(self.walker.index.first, self._tree, self._bits, codes, path, losses)
        return losses

    def _entropy(self, path: Path) -> Floats:
        first, unseen = self.walker.index.first, self._bits[-1]
        entropy = (self._size - np.diff(first)) * unseen * 2**-unseen
        if len(self._smoothed):
            entropy += np.add.reduceat(self._smoothed * self._bits[:-1], first[:-1])
        result: Floats = entropy[self._tree.node][path.state]
        return result

    def _lengths(self, path: Path) -> Int32s:
        return np.minimum(path.length, self._tree.reach[path.state])


def state_totals(index: ContextIndex) -> Int32s:
    """How often each state's contexts were followed by a symbol."""
    if not len(index.count):
        return np.zeros(1, np.int32)
    return np.add.reduceat(index.count, index.first[:-1], dtype=np.int32)


def edge_estimates(index: ContextIndex) -> Floats:
    """Per edge, its symbol's share of the counts of its state."""
    return index.count / np.repeat(state_totals(index), np.diff(index.first))


def sequence_counts(walker: Walker, training: Codes) -> Int32s:
    """In how many training sequences each state's contexts were followed by a symbol."""
    counts, last = np.zeros((2, len(walker.index.link)), np.int32)
    states = walker.walk(training, with_lengths=False).state
    _count_sequences(walker.index.link, training, states, counts, last, cancel_flag())
    result: Int32s = counts
    return result


@lean_kernel
def _count_sequences(
    link: Int32s, codes: Codes, states: Int32s, counts: Int32s, last: Int32s, cancel: Bytes
) -> None:
    sequence = 1
    for at in range(len(codes)):
        if cancel[0]:
            return
        sequence += codes[at] == END
        state = states[at] if codes[at] >= 0 else -1
        while state >= 0 and last[state] != sequence:
            last[state] = sequence
            counts[state] += 1
            state = link[state]


@lean_kernel
def _select(
    index: ContextIndex,
    estimates: Floats,
    candidates: Bytes,
    criteria: Criteria,
    tree: _Tree,
    cancel: Bytes,
) -> None:
    """Only a state's shortest context can pass: the others predict just as their parents do."""
    link, depth, _, first, _, _, lower, _ = index
    order, floor, ratio, _ = criteria
    nodes, reach, edges = tree
    for state in range(len(link) - 1, 0, -1):
        if cancel[0]:
            return
        above = link[state]
        if not reach[state] and candidates[state] and depth[above] < order:
            for edge in range(first[state], first[state + 1]):
                change = estimates[edge] / estimates[lower[edge]]
                if estimates[edge] >= floor and (change >= ratio or change <= 1 / ratio):
                    reach[state] = depth[above] + 1 if ratio > 1 else min(depth[state], order)
                    break
        if reach[state]:
            reach[above] = depth[above]
    for state in range(len(link)):
        kept = state == 0 or reach[state] > 0
        nodes[state] = state if kept else nodes[link[state]]
        reach[state] = reach[nodes[state]]
        for edge in range(first[state], first[state + 1]):
            edges[edge] = edge if kept else edges[lower[edge]]


@lean_kernel
def _score(
    first: Int32s, tree: _Tree, bits: Floats, codes: Codes, path: Path, losses: Floats
) -> None:
    nodes, _, tree_edges = tree
    states, _, edges = path
    for at in range(len(codes)):
        edge = tree_edges[edges[at]]
        edge = edge if edge >= first[nodes[states[at]]] else len(bits) - 1
        losses[at] = bits[edge] if codes[at] >= 0 else np.nan
