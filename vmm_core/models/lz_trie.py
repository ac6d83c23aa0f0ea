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

_NODE, _HASH, _PARENT = range(3)
_LENGTH = 2
_BYTES_PER_PHRASE = 32
_FULLEST = 0.6
_TRIAL = 1 << 16


class Trie(NamedTuple):
    parent: Int32s
    """Per node, in the order of parsing. Node 0 is the empty phrase."""
    table: Int32s
    """A hash table with linear probing. A row is a node, its hash and its parent; 0s if free."""


class Parser:
    """A growing dictionary, which is `expected` to reach about so many phrases."""

    def __init__(self, training: Codes, back_shift: int, expected: int) -> None:
        require_memory(parser_memory(len(training), expected), f"Parsing {len(training):,} symbols")
        self._training = training
        self._back_shift = back_shift
        self._expected = expected + 16
        self._passes = 0
        self._count = 1
        self._known = np.zeros((len(training) + 1, 3), np.int32)
        self._trie = Trie(np.zeros(1, np.int32), np.zeros((0, 3), np.int32))
        # A loop yields very few phrases, and a large table would scatter them through memory.
        self._make_room(_TRIAL if expected > 8 * _TRIAL else self._expected)

    def parse(self, passes: int) -> Trie:
        """The dictionary after `passes` passes in all. A further call invalidates it."""
        while self._passes < passes:
            start = self._go_on(-1)
            while start < len(self._training):
                self._make_room(max(self._expected, self._count * 3 // 2))
                start = self._go_on(start)
            self._passes += 1
        return Trie(self._trie.parent[: self._count], self._trie.table)

    def _go_on(self, start: int) -> int:
        shifts = (self._back_shift, self._passes)
        start, self._count = _parse(
            self._training, *shifts, start, self._trie, self._count, self._known, cancel_flag()
        )
        return start

    def _make_room(self, phrases: int) -> None:
        require_memory(_BYTES_PER_PHRASE * phrases, f"A dictionary of {phrases:,} phrases")
        old = self._trie
        table = np.zeros((int(phrases / _FULLEST), 3), np.int32)
        self._trie = Trie(np.empty(phrases, np.int32), table)
        self._trie.parent[: self._count] = old.parent
        _refile(old.table, table, cancel_flag())


def parser_memory(length: int, phrases: int) -> int:
    """About the most bytes that parsing `length` codes into so many phrases takes."""
    return 12 * length + _BYTES_PER_PHRASE * phrases


@step
def extend_hash(phrase_hash: int, symbol: int) -> int:
    """The 31-bit hash of a phrase with one more symbol. The empty phrase has 0."""
    return (phrase_hash + symbol + 1) * 0x4F1BBCDD & 0x7FFFFFFF


@step
def _home(table: Int32s, phrase_hash: int) -> np.uint32:
    return np.uint32(phrase_hash * len(table) >> 31)


@step
def _next(table: Int32s, slot: np.uint32) -> np.uint32:
    return np.uint32(slot + 1 if slot + 1 < len(table) else 0)


@step
def find_child(table: Int32s, parent: int, phrase_hash: int) -> tuple[int, np.uint32]:
    """The child with this hash, and its slot; or 0 and the free slot that it would take."""
    slot = _home(table, phrase_hash)
    child = table[slot, _NODE]
    while child and (table[slot, _HASH] != phrase_hash or table[slot, _PARENT] != parent):
        slot = _next(table, slot)
        child = table[slot, _NODE]
    return child, slot


@step
def find_phrase(table: Int32s, codes: Codes, start: int, stop: int) -> tuple[int, int]:
    """The node and the hash of the phrase `codes[start:stop]`; or 0 and 0 if it is none."""
    # One look at the whole phrase's hash rules out nearly all that are absent.
    phrase_hash = 0
    for at in range(start, stop):
        phrase_hash = extend_hash(phrase_hash, codes[np.uint64(at)])
    slot = _home(table, phrase_hash)
    while table[slot, _NODE] and table[slot, _HASH] != phrase_hash:
        slot = _next(table, slot)
    node = phrase_hash = 0
    for at in range(start, stop if table[slot, _NODE] else start):
        phrase_hash = extend_hash(phrase_hash, codes[np.uint64(at)])
        node, _ = find_child(table, node, phrase_hash)
        if not node:
            phrase_hash = 0
            break
    return node, phrase_hash


@lean_kernel
def list_children(trie: Trie, phrase: Codes, children: Int32s) -> None:
    """Write the child of a phrase of the dictionary for each symbol, or 0."""
    node, phrase_hash = find_phrase(trie.table, phrase, 0, len(phrase))
    for symbol in range(len(children)):
        children[symbol], _ = find_child(trie.table, node, extend_hash(phrase_hash, symbol))


@lean_kernel
def _refile(old: Int32s, table: Int32s, cancel: Bytes) -> None:
    for at in range(len(old)):
        if cancel[0]:
            return
        if old[at, _NODE]:
            _, slot = find_child(table, old[at, _PARENT], old[at, _HASH])
            for column in range(3):
                table[slot, column] = old[at, column]


@lean_kernel
def _parse(
    codes: Codes,
    back_shift: int,
    shift: int,
    start: int,
    trie: Trie,
    count: int,
    known: Int32s,
    cancel: Bytes,
) -> tuple[int, int]:
    """Go on with a pass from `start` (-1 at first) until it ends or the trie is full.

    `known` holds, per position, the node, hash and length of the last phrase that started
    there. The next one extends it, so a later pass need not walk down from the root.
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
        table[slot, _NODE], table[slot, _HASH], table[slot, _PARENT] = count, phrase_hash, node
        node = count
        count += 1
        if at - back_shift > start:
            row = np.uint64(start)
            known[row, _NODE], known[row, _HASH], known[row, _LENGTH] = (
                node,
                phrase_hash,
                at - start,
            )
            start = at - back_shift
            row = np.uint64(start)
            node, phrase_hash = known[row, _NODE], known[row, _HASH]
            at = start + known[row, _LENGTH]
    return at, count
