"""The context index: every context of the training data, with the counts of what followed it.

It is the context tree with paths compressed, so it has at most 2n states and 3n edges at any
order. A state stands for the contexts of `depth[link[s]] + 1` to `depth[s]` symbols that are
suffixes of one another and occurred in the same places. Only contexts that some symbol followed
are held, and none crosses a negative code.

The tree grows from the root by sorting the positions on ever earlier symbols. That reads memory
in runs, where building an automaton symbol by symbol would wait on it at every step.
"""

from typing import NamedTuple

import numpy as np

from vmm_core.arrays import UNSCORED, Bytes, Codes, Int32s, Int64s
from vmm_core.models.jit import lean_kernel, step
from vmm_core.models.places import Text, Unsigned, shared_depth, sort_places, tally_places
from vmm_core.models.repeats import fold_repeats
from vmm_core.progress import cancel_flag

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
    count: Int32s  # type: ignore[assignment]  # It hides tuple.count, which nothing needs.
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
    places: Unsigned
    """Positions in the text, grouped by the state of the context that comes before them."""
    spare: Unsigned
    states: Int32s
    """Per state, its range of places, the symbol that sets it apart, and its range of children."""
    tally: Unsigned
    """Per symbol of the text. It is all zeros between uses."""
    keys: Unsigned
    """Per group of the state being split, the symbol before its context."""
    bounds: Int64s
    """Per group, where it starts among the places."""
    followers: Unsigned
    lower_of: Int32s
    """Per symbol of the text, its edge at the state being split."""


def build_index(training: Codes, size: int, order: int, min_count: int = 1) -> ContextIndex:
    """Index the contexts of up to `order` symbols that were followed `min_count` times or more.

    `training` is a packed array. The time is linear in its length.
    """
    text: Text = np.zeros(len(training) + 1, np.promote_types(np.min_scalar_type(size), np.uint16))
    np.add(np.maximum(training, UNSCORED), 1, out=text[1:], casting="unsafe")
    weight = fold_repeats(text, order) if order > _HIGH_ORDER else np.empty(0, np.int32)
    if len(weight):
        places = np.flatnonzero(weight[1:]).astype(np.uint32) + np.uint32(1)
    else:
        places = np.arange(1, len(text), dtype=np.uint32)
    room = 2 * len(training) + 2
    tally, keys, followers = np.zeros((3, size + 2), np.uint32)
    work = _Work(
        text,
        weight,
        places,
        np.empty_like(places),
        np.empty((room, 5), np.int32),
        tally,
        keys,
        np.empty(size + 2, np.int64),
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
def _add_edges(index: ContextIndex, work: _Work, state: int, start: int, stop: int) -> int:
    """Write the edges of a new state from what follows its places, and return their total."""
    _, _, _, first, symbol, count, lower, _ = index
    text, weight, places, _, _, tally, _, _, followers, lower_of = work
    kinds = tally_places(text, places, start, stop, 0, tally, followers)
    for at in range(start, stop if len(weight) else 0):
        tally[text[places[at]]] += weight[places[at]] - 1
    edge, total = first[state], 0
    for kind in range(kinds):
        follower = followers[kind]
        if follower:
            symbol[edge], count[edge] = follower - 1, tally[follower]
            lower[edge] = lower_of[follower]
            total += tally[follower]
            edge += 1
        tally[follower] = 0
    first[state + 1] = edge
    return total


@lean_kernel
def _grow(index: ContextIndex, work: _Work, order: int, min_count: int, cancel: Bytes) -> int:
    """Fill in all but the targets, and return the number of states.

    The crown of frequent states is split first. Then each subtree below it is finished before
    the next is begun, while its part of the text is in the cache.
    """
    link, depth, end, first, symbol, _, _, _ = index
    text, _, places, spare, states, tally, keys, bounds, _, lower_of = work
    first[0] = bounds[0] = 0
    bounds[1] = len(places)
    parent, groups, made = -1, 1, 0
    queue, seed, crown, frequent = 0, 0, 0, len(places) // _CROWN_SHARE
    while not cancel[0]:
        # Make a state of each group of places that is followed often enough.
        for group in range(groups):
            start, stop = bounds[group], bounds[group + 1]
            if made and not keys[group]:
                continue
            if _add_edges(index, work, made, start, stop) < min_count and made:
                continue
            link[made], depth[made], end[made] = parent, 0, 0
            if made:
                depth[made] = shared_depth(text, places, start, stop, depth[parent] + 1, order)
                end[made] = places[start] - 1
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
            start, stop = states[parent, _START], states[parent, _STOP]
            if depth[parent] < order and stop - start > frequent and not states[parent, _CHILDREN]:
                break

        # Sort its places on the symbol before its context.
        states[parent, _CHILDREN] = made
        for edge in range(first[parent], first[parent + 1]):
            lower_of[symbol[edge] + 1] = edge
        back = depth[parent] + 1
        groups = sort_places(text, places, spare, start, stop, back, tally, keys, bounds)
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
        key = states[state, _KEY]
        for at in range(first[state], first[state + 1]):
            own = np.uint32(at)
            row = np.uint32(symbol[own])
            child, stop = pending[row, 0], pending[row, 1]
            paired = (child < stop) & (states[np.uint32(child), _KEY] == key)
            fallback = target[np.uint32(lower[own])]
            target[own] = fallback + paired * (child - fallback)
            pending[row, 0] = child + paired
