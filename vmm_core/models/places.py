"""Counting and sorting places in a text by the symbols before them, for the context index.

Each step works on `places[start:stop]`. Indices are cast to unsigned, which spares numba a test
for negative ones.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vmm_core.arrays import Int64s
from vmm_core.models.jit import step

Text: TypeAlias = NDArray[np.unsignedinteger[Any]]
Unsigned: TypeAlias = NDArray[np.uint32]

_SHORT = 32


@step
def tally_places(
    text: Text,
    places: Unsigned,
    start: int,
    stop: int,
    back: int,
    tally: Unsigned,
    distinct: Unsigned,
) -> int:
    """Count the symbols `back` before some places, list them in order, and say how many differ."""
    kinds = 0
    for at in range(start, stop):
        symbol = text[np.uint32(places[np.uint32(at)] - back)]
        distinct[np.uint32(kinds)] = symbol
        kinds += tally[symbol] == 0
        tally[symbol] += 1

    # Short lists are the rule, and get an insertion sort with no branch. The rest get Shell's.
    for at in range(1, kinds if kinds <= _SHORT else 0):
        high = distinct[np.uint32(at)]
        for before in range(at):
            other = distinct[np.uint32(before)]
            distinct[np.uint32(before)], high = min(other, high), max(other, high)
        distinct[np.uint32(at)] = high
    gap = kinds if kinds > _SHORT else 0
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
def shared_depth(
    text: Text, places: Unsigned, start: int, stop: int, depth: int, order: int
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


@step
def sort_places(
    text: Text,
    places: Unsigned,
    spare: Unsigned,
    start: int,
    stop: int,
    back: int,
    tally: Unsigned,
    keys: Unsigned,
    bounds: Int64s,
) -> int:
    """Group the places by the symbol `back` before them, and return the number of groups.

    It is a counting sort. Group `g` has the symbol `keys[g]`, and starts at `bounds[g]`.
    """
    groups = tally_places(text, places, start, stop, back, tally, keys)
    bounds[0] = start
    for at in range(start, stop):
        spare[np.uint32(at - start)] = places[np.uint32(at)]
    for group in range(groups):
        bounds[group + 1] = bounds[group] + tally[keys[group]]
        tally[keys[group]] = bounds[group]
    for at in range(start, stop):
        place = spare[np.uint32(at - start)]
        key = text[np.uint32(place - back)]
        places[tally[key]] = place
        tally[key] += 1
    for group in range(groups):
        tally[keys[group]] = 0
    return groups
