"""Predicting with the forest of DE-CTW: probabilities and entropies at a place in the index.

A *place* is a state and a *reach*: how many nodes of the state's chain the context matches.
A version holds the prediction for the full reach. Any other differs from it only in the state's
own entries, or along the word of its lone symbol.
"""

from typing import Any

import numpy as np

from vmm_core.arrays import Bytes, Codes, Floats, Int32s
from vmm_core.models.ctw import ABREAST, NONE, Records, chain_rule, lean, stopping
from vmm_core.models.de_forest import ENTRY, PRIOR, VERSION, Forest
from vmm_core.models.jit import lean_kernel, routine, step
from vmm_core.progress import cancel_flag

_RAN_OUT = 0
"""The reach of a context that ends at the start of its sequence or at the order."""

_LANE = np.dtype(
    [(name, "i8") for name in ("word", "lone")]
    + [(name, "f8") for name in ("pull", "missed", "product")]
    + [(name, "u4") for name in ("here", "root")]
)
"""A walk down a version: the rest of the symbol's word and the lone one's, the corrections for
its place, the probability so far, and its entry."""


@lean_kernel
def clip(
    versions: Records,
    link: Int32s,
    order: int,
    codes: Codes,
    states: Int32s,
    lengths: Int32s,
    reaches: Int32s,
) -> None:
    """Cut the states and lengths of a walk down to `order`, and fill in the reaches."""
    available = 0
    for at in range(len(codes)):
        state, length = states[at], min(lengths[at], order)
        while versions[state]["top"] >= order:
            state = link[state]
        states[at], lengths[at] = state, length
        ran_out = length == min(available, order)
        reaches[at] = _RAN_OUT if ran_out else length - versions[state]["top"]
        available = available + 1 if codes[at] >= 0 else 0


def probabilities(forest: Forest, states: Int32s, reaches: Int32s, codes: Codes) -> Floats:
    """The probability of each code at its place: the product of those of the bits of its word."""
    result = np.empty(len(codes))
    lanes, pending = np.empty(ABREAST, _LANE), np.empty(ABREAST, np.int32)
    fetched = np.empty(ABREAST, VERSION), np.empty(ABREAST, ENTRY)
    _multiply(forest, states, reaches, codes, lanes, pending, *fetched, result, cancel_flag())
    return result


@lean_kernel
def _multiply(
    forest: Forest,
    states: Int32s,
    reaches: Int32s,
    codes: Codes,
    lanes: Records,
    pending: Int32s,
    fetched_versions: Records,
    fetched: Records,
    result: Floats,
    cancel: Bytes,
) -> None:
    """Walk a batch of words a bit at a time. Records are fetched in loops of their own, where the
    processor can wait for many at once."""
    words, versions, entries, order = forest
    for start in range(0, len(codes), ABREAST):
        if cancel[0]:
            return
        size, count = min(ABREAST, len(codes) - start), 0
        for at in range(size):
            fetched_versions[at] = versions[np.uint32(states[start + at])]
        for at in range(size):
            lane, version, reach = lanes[at], fetched_versions[at], reaches[start + at]
            lane["word"], lane["product"] = words[max(codes[start + at], 0)], 1.0
            lane["lone"], lane["pull"] = words[max(version["lone"], 0)], _pull(version, reach)
            lane["missed"] = _missed(version, reach, order) * (version["lone"] == NONE)
            lane["here"] = lane["root"] = version["root"]
            pending[count] = at
            count += lane["word"] > 1
        while count:
            for turn in range(count):
                fetched[turn] = entries[lanes[np.uint32(pending[turn])]["here"]]
            kept = 0
            for turn in range(count):
                lane, entry = lanes[np.uint32(pending[turn])], fetched[turn]
                bit, lone_bit = lane["word"] & 1, lane["lone"] & 1
                zero = _pulled(entry, lane["pull"], lone_bit)
                if (lane["missed"] != 0) & (lane["here"] >= lane["root"]):
                    zero = _corrected(entries, lane["here"], lane["missed"])
                lane["product"] *= bit + (1 - 2 * bit) * zero
                lane["pull"] *= 1 - (bit ^ lone_bit)
                lane["word"], lane["lone"] = lane["word"] >> 1, lane["lone"] >> 1
                lane["here"] = entry["after"][bit]
                pending[np.uint32(kept)] = pending[turn]
                kept += lane["word"] > 1
            count = kept
        for at in range(size):
            result[start + at] = lanes[at]["product"] if codes[start + at] >= 0 else np.nan


@lean_kernel
def sum_entropies(forest: Forest, below: Floats, cancel: Bytes) -> None:
    """Per entry, the entropy of its bit and all later ones, at the full reach.

    `below` has one more cell, for `NONE`, which stays 0.
    """
    words, versions, entries, _ = forest
    start, stop = 0, len(words) - 1  # The entries from before any training.
    for state in range(len(versions) + 1):
        if cancel[0]:
            return
        for here in range(stop - 1, start - 1, -1):
            after = entries[here]["after"]
            below[here] = chain_rule(entries[here]["zero"], below[after[0]], below[after[1]])
        if state < len(versions):
            start, stop = versions[state]["root"], versions[state]["stop"]


@lean_kernel
def entropies(
    forest: Forest,
    below: Floats,
    states: Int32s,
    reaches: Int32s,
    own: Floats,
    result: Floats,
    cancel: Bytes,
) -> None:
    """The entropy at each place. Only the entries that differ from `below` are summed again."""
    words, versions, entries, order = forest
    for at in range(len(states)):
        if cancel[0]:
            return
        reach, version = reaches[at], versions[states[at]]
        missed = _missed(version, reach, order)
        if version["lone"] != NONE:
            word, pull = words[version["lone"]], _pull(version, reach)
            result[at] = _lone_entropy(entries, below, version["root"], word, pull)
        elif missed != 0:
            result[at] = _own_entropy(entries, below, version["root"], version["stop"], missed, own)
        else:
            result[at] = below[version["root"]]


@routine
def _lone_entropy(entries: Records, below: Floats, here: int, word: int, pull: float) -> float:
    """Follow the lone symbol's word. What branches off it is unchanged."""
    mass, total = 1.0, 0.0
    while word > 1:
        entry, bit = entries[here], word & 1
        onward = bit + (1 - 2 * bit) * _pulled(entry, pull, bit)
        total += mass * chain_rule(onward, 0.0, below[entry["after"][1 - bit]])
        word, here, mass = word >> 1, entry["after"][bit], mass * onward
    return total


@routine
def _own_entropy(
    entries: Records, below: Floats, root: int, stop: int, missed: float, own: Floats
) -> float:
    """Sum a state's own entries from the last to the root, in the scratch array `own`."""
    for here in range(stop - 1, root - 1, -1):
        on_zero, on_one = entries[here]["after"][0], entries[here]["after"][1]
        after_zero = own[on_zero - root] if on_zero >= root else below[on_zero]
        after_one = own[on_one - root] if on_one >= root else below[on_one]
        own[here - root] = chain_rule(_corrected(entries, here, missed), after_zero, after_one)
    return float(own[0])


@routine
def _pull(version: Any, reach: int) -> float:
    """The lean of a lone leaf towards its symbol, times the share of the weight that it takes."""
    return lean(version["count"], 0, PRIOR) * (1.0 if reach == _RAN_OUT else stopping(reach))


@step
def _pulled(entry: Any, pull: float, bit: int) -> float:
    """The probability of a 0 under a lone leaf that pulls towards `bit`."""
    return float(entry["zero"] + entry["weight"] * pull * (1 - 2 * bit))


@routine
def _missed(version: Any, reach: int, order: int) -> float:
    """The part of a chain's share that lies beyond the reach; -1 if it takes all that is left."""
    at_order = version["depth"] == order
    if reach == _RAN_OUT:
        return 0.0 if at_order else -1.0
    whole = 1.0 if at_order else stopping(version["depth"] - version["top"])
    return 1 - stopping(reach) / whole


@routine
def _corrected(entries: Records, here: int, missed: float) -> float:
    """The probability of a 0 at one of a state's own entries, short of the full reach."""
    entry = entries[here]
    if missed < 0:
        own_lean = lean(entry["counts"][0], entry["counts"][1], PRIOR)
        return float(entry["zero"] + entry["weight"] * own_lean)
    return float(entry["zero"] + missed * (entries[entry["above"]]["zero"] - entry["zero"]))
