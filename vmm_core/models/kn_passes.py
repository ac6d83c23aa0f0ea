"""A pass over a packed array, which may grow the trees, predict, learn weights, or all three."""

import math
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import END, Bytes, Codes, Floats, Int64s
from vmm_core.models.adaptive_tree import PIECE_ROOT, ROOT, Tree, follow, forget, learn
from vmm_core.models.jit import lean_kernel, routine, step
from vmm_core.models.kn_blend import prepare, teach, weigh
from vmm_core.models.kn_chains import Blend, gather_chain, gather_view, new_blend
from vmm_core.models.kn_features import FIRST_VIEW, MAIN
from vmm_core.models.kn_spread import Spread, new_spread, spread_base, spread_rest, take_entropy
from vmm_core.models.kn_weights import Table, copy_weights
from vmm_core.models.mixture_views import Sight, Views, hear, learn_views, look, refill
from vmm_core.models.predictor import Trace
from vmm_core.progress import cancel_flag

NODE, LENGTH, PIECE_NODE, KNOWN, TOUCHED = range(5)


class Cursor(NamedTuple):
    """Where a pass stands, and the workings of its last prediction."""

    place: Int64s
    """The NODE and LENGTH of the longest context that the trained tree has, the PIECE_NODE of the
    KNOWN symbols since the context began, and what `look` TOUCHED."""
    sight: Sight
    blend: Blend
    spread: Spread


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

    tree: Tree
    views: Views
    prior: Floats
    """The distribution below the empty context."""
    weights: Table


def new_cursor(views: Views, sight: Sight) -> Cursor:
    place = np.array([ROOT, 0, PIECE_ROOT, 0, 0], np.int64)
    return Cursor(place, sight, new_blend(FIRST_VIEW + len(views.clues)), new_spread(views.size))


def blank_trace(losses: int, others: int = 0) -> Trace:
    return Trace(np.full(losses, np.nan), np.full(others, np.nan), np.zeros(others, np.int32))


def run_pass(
    model: Knowledge, weights: Table, task: Task, cursor: Cursor, codes: Codes, trace: Trace
) -> float:
    """Fill in `trace`, whose last two arrays may be empty, and return the last spread's multiple.

    `weights` are the model's own, or a copy that goes back to them at each `END`.
    """
    return _pass(model, weights, task, cursor, codes, trace, cancel_flag())


@routine
def _gather(tree: Tree, cursor: Cursor, codes: Codes, at: int) -> None:
    place, (rungs, experts, _) = cursor.place, cursor.blend
    row = 0
    for index in range(len(experts)):
        experts[index].start = row
        if index < FIRST_VIEW:
            root = ROOT if index == MAIN else PIECE_ROOT
            node, length = place[2 * index], place[2 * index + 1]
            row = gather_chain(tree, root, node, length, codes, at, rungs, row)
        else:
            row = gather_view(tree, cursor.sight.keys, index - FIRST_VIEW, rungs, row)
        experts[index].stop = row


@step
def _advance(tree: Tree, views: Views, task: Task, cursor: Cursor, symbol: int) -> None:
    place, sight, _, _ = cursor
    if task.growing:
        place[NODE] = learn(tree, ROOT, place[NODE], symbol)
        place[LENGTH] += 1
    else:
        place[NODE], place[LENGTH] = follow(tree, ROOT, place[NODE], place[LENGTH], symbol)
    if task.adaptive:
        place[PIECE_NODE] = learn(tree, PIECE_ROOT, place[PIECE_NODE], symbol)
    if len(views.clues):
        if task.growing:
            learn_views(tree, sight, symbol)
        hear(views, sight.past, symbol)
    place[KNOWN] += 1


@step
def _empty_context(cursor: Cursor) -> None:
    place, sight, blend, _ = cursor
    place[NODE], place[LENGTH], place[PIECE_NODE], place[KNOWN] = ROOT, 0, PIECE_ROOT, 0
    for back in range(len(sight.past)):
        sight.past[back] = 0
    for index in range(len(blend.experts)):
        blend.experts[index].hits = 0


@lean_kernel
def _pass(
    model: Knowledge,
    weights: Table,
    task: Task,
    cursor: Cursor,
    codes: Codes,
    trace: Trace,
    cancel: Bytes,
) -> float:
    tree, views, prior, trained_weights = model
    place, sight, blend, spread = cursor
    base_entropy, multiple = -1.0, 1.0
    for at in range(task.start, task.stop):
        symbol = int(np.int64(codes[at]))
        if cancel[0]:
            break
        if symbol < 0:
            _empty_context(cursor)
            if symbol == END and task.adaptive:
                forget(tree)
                refill(sight.room)
                copy_weights(trained_weights, weights)
            continue
        if len(views.clues) and (task.growing or at >= task.predict_from):
            place[TOUCHED] = look(tree, views.clues, sight, codes, at, place[KNOWN])
        if at >= task.predict_from:
            _gather(tree, cursor, codes, at)
            prepare(tree, weights, blend, codes[at - 1] if place[KNOWN] else -1)
            if at >= task.spread_from:
                if base_entropy < 0 or task.growing:
                    base_entropy = spread_base(tree, blend, prior, spread)
                multiple, touched = spread_rest(tree, blend, spread)
                if len(trace.entropy):
                    trace.entropy[at] = take_entropy(spread, base_entropy, multiple, touched)
                    trace.context_length[at] = blend.rungs[0].length
            chance = weigh(tree, blend, prior, symbol)
            trace.losses[at] = max(0.0, -math.log2(chance))
            if task.teaching:
                teach(weights, blend, chance)
        _advance(tree, views, task, cursor, symbol)
    if task.adaptive:
        forget(tree)
    return multiple
