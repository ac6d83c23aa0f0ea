"""The context index: every context of the training data, with the counts of what followed it.

It is the context tree with paths compressed, so it has at most 2n states and 3n edges at any
order. A state stands for the contexts of `depth[link[s]] + 1` to `depth[s]` symbols that are
suffixes of one another and occurred in the same places. Only contexts that some symbol followed
are held, and none crosses a negative code.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vmm_core.arrays import Bytes, Codes, Int32s
from vmm_core.models.automaton import (
    BASE,
    COUNT,
    DEPTH,
    END_AT,
    FANOUT,
    FREE,
    LINK,
    ROOM,
    SYMBOL,
    TARGET,
    grow_automaton,
)
from vmm_core.models.jit import kernel, step
from vmm_core.progress import cancel_flag

UNBOUNDED = 2**31 - 2


class ContextIndex(NamedTuple):
    """States in breadth-first order: the root is 0, and siblings are adjacent, after their link.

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


def build_index(training: Codes, size: int, order: int = UNBOUNDED) -> ContextIndex:
    """Index the contexts of up to `order` symbols in a packed array, in linear time."""
    states, slots = grow_automaton(training, order)
    ranked, rank, child, sibling = np.empty((4, len(states)), np.int32)
    count, edges = _rank_states(states, ranked, rank, child, sibling)
    link, depth, end = np.empty((3, count), np.int32)
    symbol, counts, lower, target = np.empty((4, edges), np.int32)
    first = np.empty(count + 1, np.int32)
    index = ContextIndex(link, depth, end, first, symbol, counts, lower, target)
    _fill_index(states, slots, ranked, rank, index, np.empty((2, size), np.int32), cancel_flag())
    return index


def prune_index(index: ContextIndex, keep: NDArray[np.bool_]) -> ContextIndex:
    """The index of the states in `keep`, which holds the prefixes and suffixes of each of them."""
    states = np.flatnonzero(keep)
    fanout = index.first[states + 1] - index.first[states]
    first = np.concatenate(([0], np.cumsum(fanout)), dtype=np.int32)
    moved = index.first[states] - first[:-1]
    edges = np.repeat(moved, fanout) + np.arange(first[-1])
    rank = np.empty_like(index.link)
    _rank_kept(index.link, keep, rank)
    link = np.concatenate(([-1], rank[index.link[states[1:]]]), dtype=np.int32)
    lower = index.lower[edges] - np.repeat(np.where(link < 0, 0, moved[link]), fanout)
    return ContextIndex(
        link,
        index.depth[states],
        index.end[states],
        first,
        index.symbol[edges],
        index.count[edges],
        lower,
        rank[index.target[edges]],
    )


def index_memory(length: int) -> int:
    """About the most bytes that `build_index` takes for `length` codes."""
    return 240 * length


@kernel
def _rank_states(
    states: Int32s, ranked: Int32s, rank: Int32s, child: Int32s, sibling: Int32s
) -> tuple[int, int]:
    """Number the states that have edges breadth first; return their number and their edges'.

    A state without edges, the end of a sequence, takes the rank of its longest suffix with some.
    """
    for state in range(len(states)):
        child[state] = rank[state] = -1
    edges = states[0, FANOUT]
    for state in range(len(states) - 1, 0, -1):
        if states[state, FANOUT]:
            sibling[state] = child[states[state, LINK]]
            child[states[state, LINK]] = state
            edges += states[state, FANOUT]
    ranked[0], done, count = 0, 0, 1
    while done < count:
        rank[ranked[done]] = done
        state = child[ranked[done]]
        done += 1
        while state >= 0:
            ranked[count] = state
            count += 1
            state = sibling[state]
    for state in range(len(states)):
        above = state
        while rank[above] < 0:
            above = states[above, LINK]
        while rank[state] < 0:
            rank[state] = rank[above]
            state = states[state, LINK]
    return count, edges


@step
def _sort(values: Int32s, start: int, stop: int) -> None:
    """Shell's sort, which is an insertion sort on the short runs that are the rule."""
    gap = stop - start
    while gap > 1:
        gap = gap // 5 | 1
        for at in range(start + gap, stop):
            value = values[at]
            while at >= start + gap and values[at - gap] > value:
                values[at] = values[at - gap]
                at -= gap
            values[at] = value


@kernel
def _fill_index(
    states: Int32s,
    slots: Int32s,
    ranked: Int32s,
    rank: Int32s,
    index: ContextIndex,
    scratch: Int32s,
    cancel: Bytes,
) -> None:
    link, depth, end, first, symbol, count, lower, target = index
    slot_of, lower_of = scratch[0], scratch[1]
    first[0] = 0
    for state in range(len(link)):
        if cancel[0]:
            return
        old = ranked[state]
        above = link[state] = rank[states[old, LINK]] if state else -1
        depth[state], end[state] = states[old, DEPTH], states[old, END_AT]
        if state and above != link[state - 1]:
            for edge in range(first[above], first[above + 1]):
                lower_of[symbol[edge]] = edge
        stop = first[state]
        for slot in range(states[old, BASE], states[old, BASE] + states[old, ROOM]):
            if slots[slot, SYMBOL] != FREE:
                symbol[stop] = slots[slot, SYMBOL]
                slot_of[symbol[stop]] = slot
                stop += 1
        first[state + 1] = stop
        _sort(symbol, first[state], stop)
        for edge in range(first[state], stop):
            slot = slot_of[symbol[edge]]
            count[edge], target[edge] = slots[slot, COUNT], rank[slots[slot, TARGET]]
            lower[edge] = lower_of[symbol[edge]] if state else -1
    for edge in range(len(symbol) - 1, first[1] - 1, -1):
        count[lower[edge]] += count[edge]


@kernel
def _rank_kept(link: Int32s, keep: NDArray[np.bool_], rank: Int32s) -> None:
    """Number the kept states; any other takes the number of its longest kept suffix."""
    count = 0
    for state in range(len(link)):
        rank[state] = count if keep[state] else rank[link[state]]
        count += keep[state]
