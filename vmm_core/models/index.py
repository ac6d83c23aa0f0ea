"""The context index: every context of the training data, with the counts of what followed it.

It is the context tree with paths compressed, so it has at most 2n states and 3n edges at any
order. A state stands for the contexts of `depth[link[s]] + 1` to `depth[s]` symbols that are
suffixes of one another and occurred in the same places. Only contexts that some symbol followed
are held, and none crosses a negative code.

The tree grows from the root by sorting the positions on ever earlier symbols. That reads memory
in runs, where building an automaton symbol by symbol would wait on it at every step.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vmm_core.arrays import UNSCORED, Bytes, Codes, Int32s
from vmm_core.models.jit import lean_kernel, step
from vmm_core.models.repeats import Text, fold_repeats
from vmm_core.progress import cancel_flag

_Unsigned: TypeAlias = NDArray[np.uint32]

_START, _STOP, _KEY, _CHILDREN, _CHILDREN_STOP = range(5)
_HIGH_ORDER = 20
_CROWN_SHARE = 4096


class ContextIndex(NamedTuple):
    """The root is state 0, siblings are adjacent and come after their link, and frequent contexts
    come first.

    The edges of state `s` are `first[s]` to `first[s + 1] - 1`, sorted by symbol. Every state
    has one at least, except the root of an empty index.
    """

    link: Int32s
    """Per state, the state of the next shorter context; -1 at the root."""
    depth: Int32s
    """Per state, the length of its longest context."""
    end: Int32s
    """Per state, where that context occurs: `training[end - depth : end]`."""
    first: Int32s
    symbol: Int32s
    count: Int32s
    """Per edge, how often its symbol followed the state's contexts."""
    lower: Int32s
    """Per edge, the edge of the same symbol at the link; -1 at the root."""
    target: Int32s
    """Per edge, the state after it, where `min(length + 1, depth[target])` symbols match."""


class _Work(NamedTuple):
    text: Text
    """The training codes plus 1, with 0 for a negative code and before the first. It is read
    at random, so it is kept narrow."""
    weight: Int32s
    """How many positions of the training codes each stands for; empty if that is always 1."""
    places: _Unsigned
    """Positions in the text, grouped by the state of the context that comes before them."""
    spare: _Unsigned
    states: Int32s
    """Per state, its range of places, the symbol that sets it apart, and its range of children."""
    tally: _Unsigned
    """Per symbol of the text. It is all zeros between uses."""
    keys: _Unsigned
    bounds: _Unsigned
    followers: _Unsigned
    lower_of: Int32s


def build_index(training: Codes, size: int, order: int, min_count: int = 1) -> ContextIndex:
    """Index the contexts of up to `order` symbols that were followed `min_count` times or more.

    `training` is a packed array. The time is linear in its length.
    """
    text = np.zeros(len(training) + 1, np.uint16 if size < 1 << 16 else np.uint32)
    np.add(np.maximum(training, UNSCORED), 1, out=text[1:], casting="unsafe")
    weight = fold_repeats(text, order) if order > _HIGH_ORDER else np.empty(0, np.int32)
    if len(weight):
        places = np.flatnonzero(weight[1:]).astype(np.uint32) + np.uint32(1)
    else:
        places = np.arange(1, len(text), dtype=np.uint32)
    room = 2 * len(training) + 2
    tally, keys, bounds, followers = np.zeros((4, size + 2), np.uint32)
    work = _Work(
        text,
        weight,
        places,
        np.empty_like(places),
        np.empty((room, 5), np.int32),
        tally,
        keys,
        bounds,
        followers,
        np.full(size + 1, -1, np.int32),
    )
    index = ContextIndex(*(np.empty(n, np.int32) for n in [room] * 4 + [room * 3 // 2] * 4))
    states = _grow(index, work, order, min_count, cancel_flag())
    lengths = [states] * 3 + [states + 1] + [int(index.first[states])] * 4
    for array, length in zip(index, lengths, strict=True):
        array.resize(length, refcheck=False)
    _connect(index, work.states, np.empty((size, 2), np.int32), cancel_flag())
    return index


def index_memory(length: int) -> int:
    """About the most bytes that `build_index` takes for `length` codes."""
    return 150 * length


@step
def _tally(
    text: Text,
    places: _Unsigned,
    start: int,
    stop: int,
    back: int,
    tally: _Unsigned,
    distinct: _Unsigned,
) -> int:
    """Count the symbols `back` before some places, list them in order, and say how many differ."""
    kinds = 0
    for at in range(start, stop):
        symbol = text[np.uint32(places[np.uint32(at)] - back)]
        distinct[np.uint32(kinds)] = symbol
        kinds += tally[symbol] == 0
        tally[symbol] += 1

    # Shell's sort, which is an insertion sort on the short lists that are the rule.
    gap = kinds
    while gap > 1:
        gap = gap // 8 | 1
        for at in range(gap, kinds):
            symbol = distinct[at]
            while at >= gap and distinct[at - gap] > symbol:
                distinct[at] = distinct[at - gap]
                at -= gap
            distinct[at] = symbol
    return kinds


@step
def _shared_depth(
    text: Text, places: _Unsigned, start: int, stop: int, depth: int, order: int
) -> int:
    """How far back the places agree, given that they do for `depth` symbols."""
    while depth < order:
        symbol, at = text[np.uint32(places[start] - depth - 1)], start + 1
        while at < stop and text[np.uint32(places[at] - depth - 1)] == symbol:
            at += 1
        if at < stop or not symbol:
            break
        depth += 1
    return depth


@lean_kernel
def _grow(index: ContextIndex, work: _Work, order: int, min_count: int, cancel: Bytes) -> int:
    """Fill in all but the targets, and return the number of states.

    The crown of frequent states is split first. Then each subtree below it is finished before
    the next is begun, while its part of the text is in the cache.
    """
    link, depth, end, first, symbol, count, lower, _ = index
    text, weight, places, spare, states, tally, keys, bounds, followers, lower_of = work
    first[0] = bounds[0] = 0
    bounds[1] = len(places)
    parent, groups, made = -1, 1, 0
    queue, seed, crown, frequent = 0, 0, 0, len(places) // _CROWN_SHARE
    while not cancel[0]:
        # Make a state of each group of places that is followed often enough.
        for group in range(groups):
            start, stop = np.int64(bounds[group]), np.int64(bounds[group + 1])
            if made and not keys[group]:
                continue
            kinds = _tally(text, places, start, stop, 0, tally, followers)
            for at in range(start, stop if len(weight) else 0):
                tally[text[places[at]]] += weight[places[at]] - 1
            edge, total = first[made], 0
            for kind in range(kinds):
                follower = followers[kind]
                if follower:
                    symbol[edge], count[edge] = follower - 1, tally[follower]
                    lower[edge] = lower_of[follower]
                    total += tally[follower]
                    edge += 1
                tally[follower] = 0
            if made and total < min_count:
                continue
            link[made], first[made + 1] = parent, edge
            end[made] = places[start] - 1 if made else 0
            depth[made] = (
                _shared_depth(text, places, start, stop, depth[parent] + 1, order) if made else 0
            )
            states[made, _START], states[made, _STOP], states[made, _KEY] = start, stop, keys[group]
            states[made, _CHILDREN] = states[made, _CHILDREN_STOP] = 0
            made += 1
        if parent >= 0:
            states[parent, _CHILDREN_STOP] = made

        # Choose the next state to split.
        while True:
            if queue < made:
                parent, queue = queue, queue + 1
            else:
                crown, frequent = crown or made, 0
                if seed == crown:
                    return made
                parent, seed = seed, seed + 1
            start, stop = np.int64(states[parent, _START]), np.int64(states[parent, _STOP])
            if depth[parent] < order and stop - start > frequent and not states[parent, _CHILDREN]:
                break

        # Sort its places on the symbol before its context.
        states[parent, _CHILDREN] = made
        for edge in range(first[parent], first[parent + 1]):
            lower_of[symbol[edge] + 1] = edge
        back = depth[parent] + 1
        groups = _tally(text, places, start, stop, back, tally, keys)
        bounds[0] = start
        for group in range(groups):
            bounds[group + 1] = bounds[group] + tally[keys[group]]
            tally[keys[group]] = bounds[group]
        for at in range(start, stop):
            place = places[np.uint32(at)]
            key = text[np.uint32(place - back)]
            spare[tally[key]] = place
            tally[key] += 1
        for at in range(start, stop):
            places[np.uint32(at)] = spare[np.uint32(at)]
        for group in range(groups):
            tally[keys[group]] = 0
    return made


@lean_kernel
def _connect(index: ContextIndex, states: Int32s, pending: Int32s, cancel: Bytes) -> None:
    """Fill in the targets.

    If context `w` and symbol `c` lead to the state of just `wc`, then `kw` and `c` lead to its
    child `kwc`, where there is one. Both sets of children are sorted on `k`, so they pair off.
    """
    link, depth, _, first, symbol, _, lower, target = index
    child, stop = states[0, _CHILDREN], states[0, _CHILDREN_STOP]
    for edge in range(first[1]):
        paired = child < stop and states[child, _KEY] == symbol[edge] + 1
        target[edge] = child if paired else 0
        child += paired
    for state in range(1, len(link)):
        above = link[state]
        if above != link[state - 1]:
            if cancel[0]:
                return
            for edge in range(first[above], first[above + 1]):
                after = target[edge]
                pending[symbol[edge], 0] = states[after, _CHILDREN]
                exact = depth[after] == depth[above] + 1
                pending[symbol[edge], 1] = states[after, _CHILDREN_STOP] * exact
        for edge in range(first[state], first[state + 1]):
            child, stop = pending[symbol[edge], 0], pending[symbol[edge], 1]
            paired = child < stop and states[child, _KEY] == states[state, _KEY]
            target[edge] = child if paired else target[lower[edge]]
            pending[symbol[edge], 0] += paired
