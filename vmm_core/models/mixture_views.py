"""Views: contexts with gaps, which an exact match of the last symbols cannot express.

A view is a list of clues, and its contexts are the first two, the first three and all four. A
clue above zero is the symbol that far back. Clue 0 is the unfinished word, -1 the word before
it, and so on, where words are what a delimiter separates. Contexts are hashed into the spare
rows of a tree.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vmm_core.arrays import Codes, Int32s, Int64s
from vmm_core.models.adaptive_tree import EDGES, LINK, SPARE, TYPES, Tree, count
from vmm_core.models.jit import routine, step

CLUES = 4
WORDS = 16
FREE_ROWS, FREE_EDGES = range(2)

_CHECK = LINK
"""A view's node has no link, and keeps half of its hash there."""
_MOST_ROWS = 1 << 21
_PIECE_ROWS = 1 << 17
_SAMPLE = 2048
_LONGEST_PERIOD = 1024

_FIXED = [(2, 2, 3, 4), (0, -1, -2, -3), (0, -3, -6, -12), (0, -6, -12, -3)]


class Views(NamedTuple):
    clues: Int64s
    """Shape (views, CLUES)."""
    delimiter: int
    rows: int
    """The size of the hash table, a power of two."""

    def room(self) -> Int64s:
        """The FREE_ROWS and FREE_EDGES of an empty table. When either runs out, views stop
        learning, which bounds their memory."""
        return np.array([self.rows * 3 // 4, self.rows * 3], np.int64)

    def spare_edges(self, size: int) -> int:
        """The edges to set aside: the room, and what the step that ends it can take."""
        return self.rows * 3 + 4 * size * self.clues.size


NO_VIEWS = Views(np.empty((0, CLUES), np.int64), -1, 0)


def choose_views(training: Codes, adaptive: bool) -> Views:
    """Views for this data. The delimiter is its commonest symbol, such as a space."""
    symbols = training[training >= 0]
    delimiter = int(np.bincount(symbols, minlength=1).argmax())
    clues = np.array([*_FIXED, *_PER(_period(symbols))], np.int64)
    rows = min(_MOST_ROWS, 1 << (clues.size * len(symbols) + adaptive * _PIECE_ROWS).bit_length())
    return Views(clues, delimiter, rows)


_PER = lambda p: []


def _period(symbols: Codes) -> int:
    """The distance at which symbols repeat most, runs apart: a row, a record or a bar."""
    reach = min(_LONGEST_PERIOD, len(symbols) // 4)
    changes = np.flatnonzero(np.diff(symbols[reach:])) + 1
    if reach < 3 or not len(changes):
        return 3
    sample = changes[:: len(changes) // _SAMPLE + 1]
    windows = sliding_window_view(symbols, reach + 1)[sample, ::-1]
    return 3 + int((windows[:, 3:] == windows[:, :1]).sum(axis=0).argmax())


@step
def _mix(key: int, value: int) -> int:
    key = (key + value + 1) * 0x2545F4914F6CDD1D
    return key ^ (key >> 29 & 0x7FFFFFFFF)


@routine
def hear(words: Int64s, symbol: int, delimiter: int) -> None:
    """Update the hashes of the last words, of which `words[0]` is the unfinished one."""
    if symbol == delimiter:
        for back in range(WORDS - 1, 0, -1):
            words[back] = words[back - 1]
    words[0] = 0 if symbol == delimiter else _mix(words[0], symbol)


@routine
def hash_contexts(
    clues: Int64s, words: Int64s, codes: Codes, at: int, past: int, keys: Int64s
) -> None:
    """Fill `keys`, shaped like `clues`, for the position `at`, which has `past` codes of context."""
    for view in range(len(clues)):
        key = view << 32
        for level in range(CLUES):
            clue = clues[view, level]
            value = words[-clue] if clue <= 0 else codes[at - clue] if clue <= past else -2
            key = keys[view, level] = _mix(key, value)


@routine
def row_of(nodes: Int32s, rows: int, key: int) -> int:
    """The row of a context, or else the empty row that it would take."""
    slot = key & (rows - 1)
    while nodes[SPARE + slot, TYPES] and nodes[SPARE + slot, _CHECK] != key >> 32:
        slot = (slot + 1) & (rows - 1)
    return SPARE + slot


@routine
def learn_views(tree: Tree, rows: int, keys: Int64s, symbol: int, room: Int64s) -> None:
    """Count a symbol in each view, from its longest context to the first that had seen it."""
    nodes, _, _, used = tree
    if room[FREE_ROWS] < len(keys) * CLUES or room[FREE_EDGES] <= 0:
        return
    before = used[EDGES]
    for view in range(len(keys)):
        for level in range(CLUES - 1, 0, -1):
            row = row_of(nodes, rows, keys[view, level])
            room[FREE_ROWS] -= nodes[row, TYPES] == 0
            if count(tree, row, symbol, row) >= 0:
                break
            nodes[row, _CHECK] = keys[view, level] >> 32
    room[FREE_EDGES] -= used[EDGES] - before
