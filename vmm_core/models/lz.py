"""LZ78 and LZ-MS (sections 3.1 and 3.6 of the paper).

A node with `c` phrases in its subtree has `c * (K - 1) + 1` leaves, and a probability is the
ratio of a child's leaves to its parent's. A symbol that leaves the dictionary is one leaf.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from vmm_core.arrays import Bytes, Codes, Floats, Int32s
from vmm_core.models.base import Model
from vmm_core.models.grids import group_grid
from vmm_core.models.jit import lean_kernel, step
from vmm_core.models.lz_trie import (
    NODE,
    Parser,
    Trie,
    extend_hash,
    find_phrase,
    find_slot,
    list_children,
    parser_memory,
)
from vmm_core.models.predictor import Prediction, Predictor, Trace
from vmm_core.models.settings import Setting, Settings
from vmm_core.progress import cancel_flag


class LZ78(Model):
    """The LZ78 predictor.

    >>> model = LZ78().fit(["abracadabra"])
    >>> (model.predict_proba("") * 33).round().tolist()
    [17.0, 5.0, 1.0, 1.0, 9.0]
    """

    name = "lz78"
    title = "LZ78"
    summary = (
        "Cuts the training data into ever longer phrases and predicts how the current phrase "
        "goes on. The fastest and simplest, and usually the least accurate."
    )

    def _train(self, training: Codes, size: int) -> Predictor:
        parser = Parser(training, 0, 0)
        return _Dictionary(parser.parse(1), size, 0)

    def _memory(self, length: int, size: int) -> int:
        return parser_memory(length, 0, 0)


class LZMS(Model):
    """LZ78 with back-shift parsing (`m`) and input shifting (`s`)."""

    name = "lz-ms"
    title = "LZ-MS"
    summary = (
        "LZ78 with overlapping phrases and several passes, which get more out of little data. "
        "The paper's best at classifying proteins."
    )
    settings = (
        Setting(
            "m",
            "Back-shift",
            2,
            "How many symbols each phrase overlaps the one before, and so the context that is "
            "kept when a phrase ends. About 2 suits text, and 6 music and protein classes.",
            high=64,
            prediction_grid=(0, 2, 4, 6, 8),
            classification_grid=(0, 2, 4, 6, 8),
        ),
        Setting(
            "s",
            "Extra passes",
            8,
            "How many more times to parse the training data, each time one symbol later. "
            "More passes find more phrases and take longer.",
            high=256,
            prediction_grid=tuple(range(0, 19, 2)),
            classification_grid=(0, 2, 4, 6, 8),
        ),
    )
    m: int
    s: int

    def _train(self, training: Codes, size: int) -> Predictor:
        parser = Parser(training, self.m, self.s)
        return _Dictionary(parser.parse(self.s + 1), size, self.m)

    def _memory(self, length: int, size: int) -> int:
        return parser_memory(length, self.m, self.s)

    @classmethod
    def _grid_losses(
        cls, grid: Sequence[Settings], training: Codes, test: Codes, size: int
    ) -> Iterator[tuple[int, Floats]]:
        """A larger `s` goes on with the dictionary of a smaller one."""
        for group in group_grid(grid, "s"):
            m, most = int(grid[group[-1]]["m"]), int(grid[group[-1]]["s"])
            parser = Parser(training, m, most)
            for at in group:
                trie = parser.parse(int(grid[at]["s"]) + 1)
                yield at, _Dictionary(trie, size, m).losses(test)


class _Dictionary(Predictor):
    def __init__(self, trie: Trie, size: int, back_shift: int) -> None:
        self._trie, self._size, self._back_shift = trie, size, back_shift
        self._phrases = np.ones(len(trie.parent), np.int32)
        _count_phrases(trie.parent, self._phrases, cancel_flag())
        self._logs = np.log2(np.arange(min(len(trie.parent) + 1, 4096)) * (size - 1.0) + 1)

    def losses(self, codes: Codes) -> Floats:
        return self._follow(codes, with_nodes=False)[0]

    def trace(self, codes: Codes) -> Trace:
        losses, nodes = self._follow(codes)
        entropy, depth = self._summary
        return Trace(
            losses,
            np.where(codes < 0, np.nan, entropy[nodes]),
            np.where(codes < 0, np.int32(0), depth[nodes]),
        )

    def predict(self, context: Codes) -> Prediction:
        node = int(self._follow(np.append(context, np.int32(0)))[1][-1])
        depth, above = 0, node
        while above:
            depth, above = depth + 1, self._trie.parent[above]
        children = np.empty(self._size, np.int32)
        list_children(self._trie, context[len(context) - depth :], children)
        leaves = np.where(children, self._phrases[children], 0) * (self._size - 1.0) + 1
        return Prediction(leaves / leaves.sum(), depth)

    def _follow(self, codes: Codes, with_nodes: bool = True) -> tuple[Floats, Int32s]:
        losses, nodes = np.empty(len(codes)), np.empty(len(codes) if with_nodes else 0, np.int32)
        _score(
            self._trie,
            self._phrases,
            self._logs,
            self._size,
            self._back_shift,
            codes,
            losses,
            nodes,
            cancel_flag(),
        )
        return losses, nodes

    @cached_property
    def _summary(self) -> tuple[Floats, Int32s]:
        entropy, depth = np.zeros(len(self._phrases)), np.zeros_like(self._phrases)
        tree = (self._trie.parent, self._phrases, self._logs, self._size)
        _summarize(*tree, entropy, depth, cancel_flag())
        return entropy, depth


@lean_kernel
def _count_phrases(parents: Int32s, phrases: Int32s, cancel: Bytes) -> None:
    for node in range(len(parents) - 1, 0, -1):
        if cancel[0]:
            return
        phrases[parents[node]] += phrases[node]


@step
def _log_leaves(logs: Floats, phrases: int, size: int) -> float:
    return float(logs[phrases]) if phrases < len(logs) else math.log2(phrases * (size - 1) + 1)


@lean_kernel
def _score(
    trie: Trie,
    phrases: Int32s,
    logs: Floats,
    size: int,
    back_shift: int,
    codes: Codes,
    losses: Floats,
    visited: Int32s,
    cancel: Bytes,
) -> None:
    """Write each code's loss and, unless `visited` is empty, the node that predicted it."""
    _, rows, tags = trie
    at_root = log_leaves = _log_leaves(logs, phrases[0], size)
    node = phrase_hash = start = 0
    for at in range(len(codes)):
        if len(visited):
            visited[at] = node
        if codes[at] < 0:
            losses[at] = np.nan
            node, phrase_hash, log_leaves, start = 0, 0, at_root, at + 1
            continue
        phrase_hash = extend_hash(phrase_hash, codes[at])
        slot = find_slot(rows, tags, node, phrase_hash)
        if tags[slot]:
            node = rows[slot, NODE]
            onward = _log_leaves(logs, phrases[np.uint32(node)], size)
            losses[at], log_leaves = log_leaves - onward, onward
            continue
        if cancel[0]:
            return

        # A leaf: start again from the last `back_shift` symbols, if they are a phrase.
        losses[at], node, phrase_hash = log_leaves, 0, 0
        if back_shift:
            back = max(at + 1 - back_shift, start)
            node, phrase_hash = find_phrase(rows, tags, codes, back, at + 1)
        log_leaves = _log_leaves(logs, phrases[node], size) if node else at_root


@lean_kernel
def _summarize(
    parents: Int32s,
    phrases: Int32s,
    logs: Floats,
    size: int,
    entropy: Floats,
    depth: Int32s,
    cancel: Bytes,
) -> None:
    """With L leaves at a node and l at each child, its entropy is log L - sum(l log l) / L."""
    for node in range(len(parents) - 1, -1, -1):
        if cancel[0]:
            return
        leaves, log_leaves = phrases[node] * (size - 1) + 1, _log_leaves(logs, phrases[node], size)
        entropy[node] = log_leaves - entropy[node] / leaves
        if node:
            entropy[parents[node]] += leaves * log_leaves
    for node in range(1, len(parents)):
        depth[node] = depth[parents[node]] + 1
