"""The dictionary of LZ78 and LZ-MS: a trie of phrases, and the parsing that fills it.

A node is filed under a hash of its whole phrase, not under its parent's number. So the
processor can fetch the next nodes of a walk while it still waits for this one. Siblings never
share a hash, so the hash and the parent identify a node exactly. A search runs through one-byte
tags, which stay in the cache where the rows would not.
"""

import math
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import END, Bytes, Codes, Int32s
from vmm_core.memory import available_memory, require_memory
from vmm_core.models.jit import lean_kernel, step
from vmm_core.progress import cancel_flag

NODE, _HASH, _PARENT = range(3)
_LENGTH = 2
_ANY = -1
_BYTES_PER_PHRASE = 32
_FULLEST = 0.6
_TRIAL = 1 << 17
_ROOMY = 8_000_000


class Trie(NamedTuple):
    parent: Int32s
    """Per node, in the order of parsing. Node 0 is the empty phrase."""
    rows: Int32s
    """A hash table with linear probing. Each slot in use holds a node, its hash and its parent."""
    tags: Bytes
    """Per slot, seven bits of the hash; 0 if it is free."""


class Parser:
    """A growing dictionary, which is to get up to `shifts` passes after the first."""

    def __init__(self, training: Codes, back_shift: int, shifts: int) -> None:
        length = len(training)
        require_memory(parser_memory(length, back_shift, shifts), f"Parsing {length:,} symbols")
        self._training = training
        self._back_shift, self._shifts = back_shift, shifts
        self._expected = _expected_phrases(length, back_shift, shifts)
        self._passes = 0
        self._count = 1
        self._known = np.zeros((length + 1 if shifts else 0, 3), np.int32)
        self._trie = Trie(np.zeros(1, np.int32), np.zeros((0, 3), np.int32), np.zeros(0, np.uint8))
        # A loop yields very few phrases, and a large table would scatter them through memory.
        self._make_room(_TRIAL if self._expected > 4 * _TRIAL else self._expected)

    def parse(self, passes: int) -> Trie:
        """The dictionary after `passes` passes in all. A further call invalidates it."""
        while self._passes < passes:
            start = self._go_on(-1)
            while start < len(self._training):
                self._make_room(self._next_room(start))
                start = self._go_on(start)
            self._passes += 1
        return self._trie._replace(parent=self._trie.parent[: self._count])

    def _go_on(self, start: int) -> int:
        shifts = (self._back_shift, self._passes)
        start, self._count = _parse(
            self._training, *shifts, start, self._trie, self._count, self._known, cancel_flag()
        )
        return start

    def _next_room(self, start: int) -> int:
        """Enough for the rest if memory allows. New phrases come ever more slowly."""
        done = (self._passes + (start + 1) / len(self._training)) / (self._shifts + 1)
        wanted = min(self._expected, int(self._count / done))
        if wanted > _ROOMY:
            wanted = min(wanted, available_memory() // (2 * _BYTES_PER_PHRASE))
        return max(wanted, self._count * 3 // 2 + 1)

    def _make_room(self, phrases: int) -> None:
        require_memory(_BYTES_PER_PHRASE * phrases, f"A dictionary of {phrases:,} phrases")
        old, slots = self._trie, int(phrases / _FULLEST)
        self._trie = Trie(
            np.empty(phrases, np.int32), np.empty((slots, 3), np.int32), np.zeros(slots, np.uint8)
        )
        self._trie.parent[: self._count] = old.parent
        _refile(old, self._trie, cancel_flag())


def parser_memory(length: int, back_shift: int, shifts: int) -> int:
    """The bytes that a `Parser` of `length` codes should find free. It checks again as it grows."""
    phrases = min(_expected_phrases(length, back_shift, shifts), _ROOMY)
    return 12 * length + _BYTES_PER_PHRASE * phrases


def _expected_phrases(length: int, back_shift: int, shifts: int) -> int:
    """A guess on the generous side, since outgrowing it means filing every phrase again."""
    per_symbol = max(back_shift - 1, 0) + 0.3 + 0.8 * math.sqrt(shifts)
    return int(length * per_symbol) + 16


@step
def extend_hash(phrase_hash: int, symbol: int) -> int:
    """The 31-bit hash of a phrase with one more symbol. The empty phrase has 0."""
    return (phrase_hash + symbol + 1) * 0x4F1BBCDD & 0x7FFFFFFF


@step
def _tag(phrase_hash: int) -> int:
    return phrase_hash & 127 | 128


@step
def find_slot(rows: Int32s, tags: Bytes, parent: int, phrase_hash: int) -> np.uint32:
    """The slot of the child with this hash, or the free one that it would take."""
    slot, tag = np.uint32(phrase_hash * len(tags) >> 31), _tag(phrase_hash)
    while tags[slot]:
        if (
            tags[slot] == tag
            and rows[slot, _HASH] == phrase_hash
            and (parent == _ANY or rows[slot, _PARENT] == parent)
        ):
            break
        slot = np.uint32(slot + 1 if slot + 1 < len(tags) else 0)
    return slot


@step
def find_phrase(rows: Int32s, tags: Bytes, codes: Codes, start: int, stop: int) -> tuple[int, int]:
    """The node and the hash of the phrase `codes[start:stop]`; or 0 and 0 if it is none."""
    # One look at the whole phrase's hash rules out nearly all that are absent.
    phrase_hash = 0
    for at in range(start, stop):
        phrase_hash = extend_hash(phrase_hash, codes[np.uint64(at)])
    if not tags[find_slot(rows, tags, _ANY, phrase_hash)]:
        return 0, 0
    node = phrase_hash = 0
    for at in range(start, stop):
        phrase_hash = extend_hash(phrase_hash, codes[np.uint64(at)])
        slot = find_slot(rows, tags, node, phrase_hash)
        if not tags[slot]:
            return 0, 0
        node = rows[slot, NODE]
    return node, phrase_hash


@lean_kernel
def list_children(trie: Trie, phrase: Codes, children: Int32s) -> None:
    """Write the child of a phrase of the dictionary for each symbol, or 0."""
    _, rows, tags = trie
    node, phrase_hash = find_phrase(rows, tags, phrase, 0, len(phrase))
    for symbol in range(len(children)):
        slot = find_slot(rows, tags, node, extend_hash(phrase_hash, symbol))
        children[symbol] = rows[slot, NODE] if tags[slot] else 0


@lean_kernel
def _refile(old: Trie, trie: Trie, cancel: Bytes) -> None:
    _, rows, tags = trie
    for at in range(len(old.tags)):
        if cancel[0]:
            return
        if old.tags[at]:
            slot = find_slot(rows, tags, old.rows[at, _PARENT], old.rows[at, _HASH])
            tags[slot] = old.tags[at]
            for column in range(3):
                rows[slot, column] = old.rows[at, column]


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
    there. The next one extends it, so a later pass need not walk down from the root. It is
    empty if there is no later pass.

    Return where the next phrase starts, and the number of nodes.
    """
    parents, rows, tags = trie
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
        slot = find_slot(rows, tags, node, phrase_hash)
        if tags[slot]:
            node = rows[slot, NODE]
            continue
        if count == len(parents) or cancel[0]:
            return start, count
        parents[count], tags[slot] = node, _tag(phrase_hash)
        rows[slot, NODE], rows[slot, _HASH], rows[slot, _PARENT] = count, phrase_hash, node
        node = count
        count += 1
        if at - back_shift > start and not len(known):
            start = at = at - back_shift
            node = phrase_hash = 0
        elif at - back_shift > start:
            last = known[np.uint64(start)]
            last[NODE], last[_HASH], last[_LENGTH] = node, phrase_hash, at - start
            start = at - back_shift
            last = known[np.uint64(start)]
            node, phrase_hash, at = last[NODE], last[_HASH], start + last[_LENGTH]
    return at, count
