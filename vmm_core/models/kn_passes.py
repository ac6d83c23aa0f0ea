"""A pass over a packed array, which may grow the trees, predict, learn weights, or all three."""

import math
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import END, Bytes, Codes, Floats, Int64s
from vmm_core.models.adaptive_tree import PIECE_ROOT, ROOT, Tree, follow, forget, learn
from vmm_core.models.jit import lean_kernel, routine, step
from vmm_core.models.kn_blend import (
    Blend,
    Spread,
    gather_chain,
    gather_view,
    spread_base,
    spread_rest,
    take_entropy,
    teach,
    weigh,
)
from vmm_core.models.kn_weights import FIRST_VIEW, MAIN, copy_weights
from vmm_core.models.mixture_views import WORDS, Views, hash_contexts, hear, learn_views
from vmm_core.models.predictor import Trace

NODE, LENGTH, PIECE_NODE, PAST = range(4)


class Cursor(NamedTuple):
    """Where a pass stands."""

    place: Int64s
    """The NODE and LENGTH of the longest known context, the PIECE_NODE, and the symbols PAST."""
    words: Int64s
    keys: Int64s
    room: Int64s
    """What the views have left."""


class Task(NamedTuple):
    """What a pass does at the positions from `start` to `stop`."""

    start: int
    stop: int
    predict_from: int
    spread_from: int
    """From here on, the whole distribution is worked out."""
    growing: bool
    """Whether the trained tree and the views count each symbol."""
    adaptive: bool
    """Whether the piece's tree does, and what was counted is forgotten at each `END`."""
    teaching: bool


class Knowledge(NamedTuple):
    """A trained model."""

    size: int
    tree: Tree
    views: Views
    room: Int64s
    weights: Floats


def new_cursor(views: Views, room: Int64s) -> Cursor:
    place = np.array([ROOT, 0, PIECE_ROOT, 0], np.int64)
    return Cursor(place, np.zeros(WORDS, np.int64), np.zeros_like(views.clues), room.copy())


@routine
def _gather(tree: Tree, rows: int, cursor: Cursor, codes: Codes, at: int, blend: Blend) -> None:
    place, _, keys, _ = cursor
    rungs, experts, _ = blend
    row = 0
    for index in range(len(experts)):
        experts[index].start = row
        if index < FIRST_VIEW:
            root = ROOT if index == MAIN else PIECE_ROOT
            node, length = place[2 * index], place[2 * index + 1]
            row = gather_chain(tree, root, node, length, codes, at, rungs, row)
        else:
            row = gather_view(tree, rows, keys, index - FIRST_VIEW, rungs, row)
        experts[index].stop = row


@step
def _advance(tree: Tree, views: Views, task: Task, cursor: Cursor, symbol: int) -> None:
    place, words, keys, room = cursor
    if task.growing:
        place[NODE] = learn(tree, ROOT, place[NODE], symbol)
        place[LENGTH] += 1
    else:
        place[NODE], place[LENGTH] = follow(tree, ROOT, place[NODE], place[LENGTH], symbol)
    if task.adaptive:
        place[PIECE_NODE] = learn(tree, PIECE_ROOT, place[PIECE_NODE], symbol)
    if views.rows:
        if task.growing:
            learn_views(tree, views.rows, keys, symbol, room)
        hear(words, symbol, views.delimiter)
    place[PAST] += 1


@step
def _restart(model: Knowledge, weights: Floats, cursor: Cursor) -> None:
    forget(model.tree)
    cursor.room[0], cursor.room[1] = model.room[0], model.room[1]
    copy_weights(model.weights, weights)


@lean_kernel
def run_pass(
    model: Knowledge,
    weights: Floats,
    task: Task,
    cursor: Cursor,
    codes: Codes,
    blend: Blend,
    spread: Spread,
    trace: Trace,
    cancel: Bytes,
) -> float:
    """Fill in `trace`, whose last two arrays may be empty, and return the last spread's multiple.

    `weights` are the model's own, or a copy that goes back to them at each `END`.
    """
    size, tree, views, _, _ = model
    place, words, keys, _ = cursor
    base_entropy, multiple = -1.0, 1.0
    for at in range(task.start, task.stop):
        symbol = np.int64(codes[at])
        if cancel[0]:
            break
        if symbol < 0:
            place[NODE], place[LENGTH], place[PIECE_NODE], place[PAST] = ROOT, 0, PIECE_ROOT, 0
            for back in range(WORDS):
                words[back] = 0
            if symbol == END and task.adaptive:
                _restart(model, weights, cursor)
            continue
        hash_contexts(views.clues, words, codes, at, place[PAST], keys)
        if at >= task.predict_from:
            _gather(tree, views.rows, cursor, codes, at, blend)
            chance = weigh(tree, weights, blend, size, codes[at - 1] if place[PAST] else -1, symbol)
            trace.losses[at] = max(0.0, -math.log2(chance))
            if at >= task.spread_from:
                if base_entropy < 0 or task.growing:
                    base_entropy = spread_base(tree, blend, spread)
                multiple, touched = spread_rest(tree, blend, spread)
                if len(trace.entropy):
                    trace.entropy[at] = take_entropy(spread, base_entropy, multiple, touched)
                    trace.context_length[at] = blend.rungs[0].length
            if task.teaching:
                teach(weights, blend, chance)
        _advance(tree, views, task, cursor, symbol)
    return multiple
