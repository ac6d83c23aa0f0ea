"""The dictionary of LZ78 and LZ-MS: a trie of phrases, and the parsing that fills it.

A node is filed under a hash of its whole phrase, not under its parent's number. So the
processor can fetch the next nodes of a walk while it still waits for this one. Siblings never
share a hash, so the hash and the parent identify a node exactly.
"""

from typing import NamedTuple

import numpy as np

from vmm_core.arrays import END, Bytes, Codes, Int32s
from vmm_core.memory import require_memory
from vmm_core.models.jit import lean_kernel, step
from vmm_core.progress import cancel_flag

NODE, HASH, PARENT = range(3)
BYTES_PER_PHRASE = 32
_FULLEST = 0.6


class Trie(NamedTuple):
    parent: Int32s
    """Per node, in the order of parsing. Node 0 is the empty phrase."""
    table: Int32s
    """A hash table with linear probing, of shape (slots, 3). NODE is 0 in a free slot."""


class Parser:
    """A growing dictionary, with room for `expected` phrases to begin with."""

    def __init__(self, training: Codes, back_shift: int, expected: int) -> None:
        self._training = training
        self._back_shift = back_shift
        self._passes = 0
        self._count = 1
        self._trie = Trie(np.zeros(1, np.int32), np.zeros((0, 3), np.int32))
        self._make_room(expected + 16)

    def parse(self, passes: int) -> Trie:
        """The dictionary after `passes` passes in all. A further call invalidates it."""
        while self._passes < passes:
            start = self._go_on(-1)
            while start < len(self._training):
                self._make_room(self._count * 3 // 2)
                start = self._go_on(start)
            self._passes += 1
        return Trie(self._trie.parent[: self._count], self._trie.table)

    def _go_on(self, start: int) -> int:
        shifts = (self._back_shift, self._passes)
        start, self._count = _parse(
            self._training, *shifts, start, self._trie, self._count, cancel_flag()
        )
        return start

    def _make_room(self, phrases: int) -> None:
        require_memory(BYTES_PER_PHRASE * phrases, f"A dictionary of {phrases:,} phrases")
        old = self._trie
        table = np.zeros((int(phrases / _FULLEST), 3), np.int32)
        self._trie = Trie(np.empty(phrases, np.int32), table)
        self._trie.parent[: self._count] = old.parent
        _refile(old.table, table)


@step
def extend_hash(phrase_hash: int, symbol: int) -> int:
    """The 31-bit hash of a phrase with one more symbol. The empty phrase has 0."""
    return (phrase_hash + symbol + 1) * 0x4F1BBCDD & 0x7FFFFFFF


@step
def find_child(table: Int32s, parent: int, phrase_hash: int) -> tuple[int, int]:
    """The child with this hash, and its slot; or 0 and the free slot that it would take."""
    slot = np.uint32(phrase_hash * len(table) >> 31)
    child = table[slot, NODE]
    while child and (table[slot, HASH] != phrase_hash or table[slot, PARENT] != parent):
        slot = np.uint32(slot + 1 if slot + 1 < len(table) else 0)
        child = table[slot, NODE]
    return child, slot


@lean_kernel
def _refile(old: Int32s, table: Int32s) -> None:
    for at in range(len(old)):
        if old[at, NODE]:
            slot = old[at, HASH] * len(table) >> 31
            while table[slot, NODE]:
                slot = slot + 1 if slot + 1 < len(table) else 0
            for column in range(3):
                table[slot, column] = old[at, column]


@lean_kernel
def _parse(
    codes: Codes, back_shift: int, shift: int, start: int, trie: Trie, count: int, cancel: Bytes
) -> tuple[int, int]:
    """Go on with a pass from `start` (-1 at first) until it ends or the trie is full.

    Return where the next phrase starts, and the number of nodes.
    """
    parents, table = trie
    at, node, phrase_hash = start, 0, 0
    while at < len(codes):
        symbol = codes[np.uint64(at)] if at >= 0 else END
        at += 1
        if symbol < 0:
            stop = min(at + shift, len(codes)) if symbol == END else at
            while at < stop and codes[at] != END:
                at += 1
            start, node, phrase_hash = at, 0, 0
            continue
        phrase_hash = extend_hash(phrase_hash, symbol)
        child, slot = find_child(table, node, phrase_hash)
        if child:
            node = child
            continue
        if count == len(parents) or cancel[0]:
            return start, count
        parents[count] = node
        table[slot, NODE], table[slot, HASH], table[slot, PARENT] = count, phrase_hash, node
        node = count
        count += 1
        if at - back_shift > start:
            start = at = at - back_shift
            node = phrase_hash = 0
    return at, count
