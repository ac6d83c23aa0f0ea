"""Views: contexts that an exact match of the last symbols cannot express.

A view is a list of four clues, and its contexts are the first two, the first three and all four.
Contexts are hashed into the spare rows of a tree, where they count symbols as its nodes do.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vmm_core.arrays import Codes, Int64s
from vmm_core.models.adaptive_tree import (
    EDGES,
    EXTRA_ROWS,
    FIRST,
    LINK,
    NODE_MARK,
    SPARE,
    SPARE_ROWS,
    SYMBOL,
    TYPES,
    Spare,
    Tree,
    count,
)
from vmm_core.models.jit import routine, step

BACK, WORD, OUTLINE = range(3)
"""The kinds of clue. (BACK, n) is the symbol n back. (WORD, n) is the word n before the unfinished
one, where words are what a delimiter separates. (OUTLINE, n) is the eighth of the alphabet that
each of the last n symbols lies in, which tells small letters from capitals, or high from low."""

VIEWS, CLUES, LEVELS = 5, 4, 3
WORDS = 19
_FEW_SYMBOLS = 16

_CHECK = LINK
"""A view's node has no link, and keeps half of its hash there."""
_MOST_ROWS = 1 << 20
_EDGES_A_ROW = 2
_SAMPLE = 2048
_LONGEST_PERIOD = 1024


class Views(NamedTuple):
    clues: Int64s
    """Shape (views, CLUES, 2): the kind and the number of each clue."""
    delimiter: int
    size: int

    def spare(self, length: int) -> Spare:
        """The room for learning `length` symbols of training."""
        return view_room(length, self.size) if len(self.clues) else Spare()

    def piece_spare(self, trained: int, length: int) -> Spare:
        """The room for learning a piece after that.

        Only the fixed bounds of `new_sight` can fill it, so its size never changes a prediction.
        """
        if not len(self.clues):
            return Spare()
        edges = min(_EDGES_A_ROW * _MOST_ROWS, 4 * VIEWS * LEVELS * (trained + length))
        return Spare(min(_MOST_ROWS, 24 * length + 64), edges + _overshoot(self.size))


def no_views(size: int) -> Views:
    return Views(np.empty((0, CLUES, 2), np.int64), -1, size)


class Sight(NamedTuple):
    """What the views know of the past at one position."""

    past: Int64s
    """The hashes of the last WORDS words, the unfinished one first; and then the outline."""
    keys: Int64s
    """Shape (views, LEVELS): the hash of each context, the shortest first."""
    room: Int64s
    """The rows and edges left. When either runs out, views stop learning, which bounds memory."""


def view_room(length: int, size: int) -> Spare:
    """The room in which the mixture's views learn `length` symbols of training."""
    rows = min(_MOST_ROWS, 24 * length + 64, 6 * length + 30_000)
    return Spare(rows, _EDGES_A_ROW * rows + _overshoot(size))


def _overshoot(size: int) -> int:
    """The most edges that learning one symbol can take."""
    return 3 * size * VIEWS * LEVELS


def new_sight(views: Views, rows: int = _MOST_ROWS) -> Sight:
    """The start of a sequence, with an empty table of so many rows to fill."""
    keys = np.zeros((len(views.clues), LEVELS), np.int64)
    room = np.array([rows * 3 // 4, rows * _EDGES_A_ROW], np.int64)
    return Sight(np.zeros(WORDS + 1, np.int64), keys, room)


def choose_views(training: Codes, size: int) -> Views:
    """Views for this data. The delimiter is its commonest symbol.

    Few symbols suggest numbers that are spelt out in fields, as notes are in the paper's encoding.
    There the same field of an earlier note is 3 or 6 words back.
    """
    symbols = training[training >= 0]
    period = _period(symbols)

    def clues(kind: int, *numbers: int) -> list[tuple[int, int]]:
        return [(kind, number) for number in numbers]

    views = [clues(BACK, 2, 2, 3, 4)]
    if size <= _FEW_SYMBOLS:
        views.append(clues(BACK, period, 1, period - 1, period + 1))
        views += [clues(WORD, 0, *words) for words in ((3, 6, 12), (2, 5, 8), (6, 12, 18))]
    else:
        views += [clues(BACK, period, period, 1, 2 * period), clues(BACK, 3, 3, 4, 5)]
        views += [clues(OUTLINE, 2, 2, 4, 8), [(BACK, 1), (OUTLINE, 3), (BACK, 2), (OUTLINE, 6)]]
    return Views(np.array(views, np.int64), int(np.bincount(symbols, minlength=1).argmax()), size)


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
def refill(room: Int64s) -> None:
    """Give a new piece all the room that `new_sight` does."""
    room[0], room[1] = _MOST_ROWS * 3 // 4, _MOST_ROWS * _EDGES_A_ROW


@step
def _mix(key: int, value: int) -> int:
    key = (key + value + 1) * 0x2545F4914F6CDD1D
    return key ^ (key >> 29 & 0x7FFFFFFFF)


@routine
def hear(views: Views, past: Int64s, symbol: int) -> None:
    """Move the words and the outline on by one symbol."""
    if symbol == views.delimiter:
        for back in range(WORDS - 1, 0, -1):
            past[back] = past[back - 1]
    past[0] = 0 if symbol == views.delimiter else _mix(past[0], symbol)
    past[WORDS] = past[WORDS] << 4 | 8 | np.uint32(8 * symbol) // np.uint32(views.size)


@step
def _slot(key: int, rows: int) -> int:
    return (key & 0xFFFFFFFF) * rows >> 32


@routine
def look(tree: Tree, clues: Int64s, sight: Sight, codes: Codes, at: int, known: int) -> int:
    """Fill in the keys for the position `at`, which has `known` codes of context.

    The result means nothing. Reading all the rows for it lets their waits for memory overlap.
    """
    nodes, edges, _, used = tree
    past, keys, _ = sight
    for view in range(len(clues)):
        key = view << 32
        for index in range(CLUES):
            kind, number = clues[view, index, 0], clues[view, index, 1]
            if kind == BACK:
                key = _mix(key, codes[at - number] if number <= known else -2)
            elif kind == WORD:
                key = _mix(key, past[number])
            else:
                key = _mix(key, past[WORDS] & (1 << 4 * number) - 1)
            keys[view, max(index - 1, 0)] = key
    touched = 0
    for view in range(len(clues)):
        for level in range(LEVELS):
            row = SPARE + _slot(keys[view, level], used[SPARE_ROWS])
            touched += edges[np.uint32(nodes[np.uint32(row), FIRST]), SYMBOL]
    return touched


@routine
def row_of(tree: Tree, key: int) -> int:
    """The row of a context, or else the empty row that it would take.

    A working copy keeps the contexts that training did not see in a table of their own.
    """
    nodes, _, _, used = tree
    first, rows = SPARE, used[SPARE_ROWS]
    while True:
        slot = _slot(key, rows)
        while nodes[np.uint32(first + slot), TYPES]:
            if nodes[np.uint32(first + slot), _CHECK] == key >> 32:
                return first + slot
            slot = slot + 1 if slot + 1 < rows else 0
        if first != SPARE or not used[EXTRA_ROWS]:
            return first + slot
        first, rows = used[NODE_MARK] - used[EXTRA_ROWS], used[EXTRA_ROWS]


@routine
def learn_views(tree: Tree, sight: Sight, symbol: int) -> None:
    """Count a symbol in each view, from its longest context to the first that had seen it."""
    nodes, _, _, used = tree
    _, keys, room = sight
    if room[0] < VIEWS * LEVELS or room[1] <= 0:
        return
    before = used[EDGES]
    for view in range(len(keys)):
        for level in range(LEVELS - 1, -1, -1):
            row = row_of(tree, keys[view, level])
            room[0] -= nodes[row, TYPES] == 0
            if count(tree, row, symbol, row) >= 0:
                break
            nodes[row, _CHECK] = keys[view, level] >> 32
    room[1] -= used[EDGES] - before
