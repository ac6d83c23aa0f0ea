"""The dictionary of LZ78 and LZ-MS: a trie of phrases, and the parsing that fills it.

A node is filed under a hash of its whole phrase, not under its parent's number. So the
processor can fetch the next nodes of a walk while it still waits for this one.
"""

from typing import NamedTuple

import numpy as np

from vmm_core.arrays import END, Bytes, Codes, Int32s
from vmm_core.memory import require_memory
from vmm_core.models.jit import kernel, step
from vmm_core.progress import cancel_flag

PARENT, SYMBOL = range(2)
BYTES_PER_PHRASE = 32
_SLOTS_PER_PHRASE = 3


class Trie(NamedTuple):
    nodes: Int32s
    """Shape (phrases, 2), in the order of parsing. Node 0 is the empty phrase."""
    table: Int32s
    """A hash table of node numbers, with linear probing; 0 marks a free slot."""


class Parser:
    """A growing dictionary. Each call of `parse` is one more pass over the training data."""

    def __init__(self, training: Codes, back_shift: int, expected: int) -> None:
        self._training = training
        self._back_shift = back_shift
        self._passes = 0
        self._count = 1
        self._trie = Trie(np.zeros((1, 2), np.int32), np.zeros(1, np.int32))
        self._make_room(expected + 16)

    def parse(self, passes: int) -> Trie:
        """The dictionary after `passes` passes in all. A further call invalidates it."""
        for shift in range(self._passes, passes):
            start = -1
            while start < len(self._training):
                if self._count == len(self._trie.nodes):
                    self._make_room(2 * self._count)
                start, self._count = _parse(
                    self._training,
                    self._back_shift,
                    shift,
                    start,
                    self._trie,
                    self._count,
                    cancel_flag(),
                )
            self._passes += 1
        return Trie(self._trie.nodes[: self._count], self._trie.table)

    def _make_room(self, phrases: int) -> None:
        require_memory(BYTES_PER_PHRASE * phrases, f"A dictionary of {phrases:,} phrases")
        nodes = np.empty((phrases, 2), np.int32)
        nodes[: self._count] = self._trie.nodes[: self._count]
        self._trie = Trie(nodes, np.zeros(_SLOTS_PER_PHRASE * phrases, np.int32))
        _refile(self._trie, np.zeros(self._count, np.int32), cancel_flag())


@step
def extend_hash(phrase_hash: int, symbol: int) -> int:
    """The 31-bit hash of a phrase with one more symbol. The empty phrase has 0."""
    return (phrase_hash + symbol + 1) * 0x4F1BBCDD & 0x7FFFFFFF


@step
def find_child(
    nodes: Int32s, table: Int32s, parent: int, symbol: int, phrase_hash: int
) -> tuple[int, int]:
    """The child, given its hash, and its slot; or 0 and the free slot that it would take."""
    slot = phrase_hash * len(table) >> 31
    child = table[slot]
    while child and (nodes[child, PARENT] != parent or nodes[child, SYMBOL] != symbol):
        slot = slot + 1 if slot + 1 < len(table) else 0
        child = table[slot]
    return child, slot


@kernel
def _refile(trie: Trie, hashes: Int32s, cancel: Bytes) -> None:
    nodes, table = trie
    for node in range(1, len(hashes)):
        if cancel[0]:
            return
        hashes[node] = extend_hash(hashes[nodes[node, PARENT]], nodes[node, SYMBOL])
        slot = hashes[node] * len(table) >> 31
        while table[slot]:
            slot = slot + 1 if slot + 1 < len(table) else 0
        table[slot] = node


@kernel
def _parse(
    codes: Codes, back_shift: int, shift: int, start: int, trie: Trie, count: int, cancel: Bytes
) -> tuple[int, int]:
    """Go on with a pass from `start` (-1 at first) until it ends or the trie is full.

    Return where the next phrase starts, and the number of nodes.
    """
    nodes, table = trie
    at, node, phrase_hash = start, 0, 0
    while at < len(codes):
        symbol = codes[at] if at >= 0 else END
        at += 1
        if symbol < 0:
            stop = min(at + shift, len(codes)) if symbol == END else at
            while at < stop and codes[at] != END:
                at += 1
            start, node, phrase_hash = at, 0, 0
            continue
        phrase_hash = extend_hash(phrase_hash, symbol)
        child, slot = find_child(nodes, table, node, symbol, phrase_hash)
        if child:
            node = child
            continue
        if count == len(nodes) or cancel[0]:
            return start, count
        nodes[count, PARENT], nodes[count, SYMBOL] = node, symbol
        table[slot] = node = count
        count += 1
        if at - back_shift > start:
            start = at = at - back_shift
            node = phrase_hash = 0
    return at, count
