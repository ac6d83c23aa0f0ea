"""Growing the suffix automaton that `index` turns into a context tree.

This is Blumer's on-line construction, over many sequences, with contexts cut off at `order`
symbols. Time and memory are linear in the input, whatever the order and the alphabet.
"""

from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Bytes, Codes, Int32s
from vmm_core.models.jit import kernel, step
from vmm_core.progress import cancel_flag

LINK, DEPTH, BASE, ROOM, FANOUT, END_AT = range(6)
SYMBOL, TARGET, COUNT = range(3)
FREE = -1


class Automaton(NamedTuple):
    """Each state owns a little hash table of edges: `ROOM` slots (a power of two) from `BASE`."""

    states: Int32s
    """Shape (states, 6), with the columns LINK to END_AT. State 0 is the empty context."""
    slots: Int32s
    """Shape (slots, 3). COUNT takes in only the positions whose longest context is this state."""


def grow_automaton(training: Codes, order: int) -> Automaton:
    states = np.empty((2 * len(training) + 1, 6), np.int32)
    room = 6 * len(training) + 64
    while True:
        slots = np.empty((room, 3), np.int32)
        count, used = _grow(training, order, states, slots, cancel_flag())
        if count:
            return Automaton(states[:count], slots[:used])
        room *= 2


@step
def _probe(slots: Int32s, base: int, room: int, symbol: int) -> int:
    """The slot that holds `symbol`, else a free one for it, else -1."""
    start = symbol * 0x9E3779B1 >> 15
    for offset in range(room):
        slot = base + ((start + offset) & (room - 1))
        if slots[slot, SYMBOL] == symbol or slots[slot, SYMBOL] == FREE:
            return slot
    return -1


@step
def _copy_edges(slots: Int32s, base: int, room: int, new_base: int, new_room: int) -> None:
    for slot in range(new_base, new_base + new_room):
        slots[slot, SYMBOL] = FREE
    for old in range(base, base + room):
        if slots[old, SYMBOL] != FREE:
            slot = _probe(slots, new_base, new_room, slots[old, SYMBOL])
            for column in range(3):
                slots[slot, column] = slots[old, column]


@step
def _open_state(states: Int32s, state: int, link: int, depth: int, end: int) -> None:
    states[state, LINK] = link
    states[state, DEPTH] = depth
    states[state, BASE] = states[state, ROOM] = states[state, FANOUT] = 0
    states[state, END_AT] = end


@kernel
def _grow(
    codes: Codes, order: int, states: Int32s, slots: Int32s, cancel: Bytes
) -> tuple[int, int]:
    """Return the numbers of states and of slots used, or zeros if the slots ran out."""
    _open_state(states, 0, -1, 0, 0)
    count, used, last = 1, 0, 0
    for at in range(len(codes)):
        symbol = codes[at]
        if cancel[0]:
            break
        if symbol < 0:
            last = 0
            continue

        # Give an edge to each suffix of the context that has not seen the symbol. These edges
        # lead to the state that is about to be made.
        depth = min(states[last, DEPTH] + 1, order)
        state, top, slot = last, -1, -1
        while state >= 0:
            base, room = states[state, BASE], states[state, ROOM]
            slot = _probe(slots, base, room, symbol)
            if slot >= 0 and slots[slot, SYMBOL] == symbol:
                break
            if states[state, FANOUT] >= room - room // 8 * 2:
                wider = max(2 * room, 1)
                if used + wider > len(slots):
                    return 0, 0
                _copy_edges(slots, base, room, used, wider)
                states[state, BASE], states[state, ROOM] = used, wider
                slot = _probe(slots, used, wider, symbol)
                used += wider
            slots[slot, SYMBOL], slots[slot, TARGET], slots[slot, COUNT] = symbol, count, 0
            states[state, FANOUT] += 1
            top = slot if top < 0 else top
            state = states[state, LINK]
        top = slot if top < 0 else top
        slots[top, COUNT] += 1
        if state == last and depth == states[last, DEPTH]:
            last = slots[top, TARGET]
            continue

        # The longest suffix of the new context that occurred before has `known` symbols.
        known = min(states[state, DEPTH] + 1, order) if state >= 0 else 0
        suffix = slots[slot, TARGET] if state >= 0 else 0
        fresh = count
        count += known < depth

        # If that suffix ends inside a state, split the state there.
        if states[suffix, DEPTH] > known:
            base, room = states[suffix, BASE], states[suffix, ROOM]
            if used + room > len(slots):
                return 0, 0
            _open_state(states, count, states[suffix, LINK], known, at + 1)
            states[count, BASE], states[count, ROOM] = used, room
            states[count, FANOUT] = states[suffix, FANOUT]
            states[suffix, LINK] = count
            for offset in range(room):
                slots[used + offset, SYMBOL] = slots[base + offset, SYMBOL]
                slots[used + offset, TARGET] = slots[base + offset, TARGET]
                slots[used + offset, COUNT] = 0
            while state >= 0:
                slot = _probe(slots, states[state, BASE], states[state, ROOM], symbol)
                if slots[slot, TARGET] != suffix:
                    break
                slots[slot, TARGET] = count
                state = states[state, LINK]
            suffix = count
            count += 1
            used += room

        if known < depth:
            _open_state(states, fresh, suffix, depth, at + 1)
            last = fresh
        else:
            last = slots[top, TARGET] = suffix
    return count, used
