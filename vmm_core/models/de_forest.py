"""The trained state of DE-CTW: the context trees of all its binary problems, laid over one index.

Each state of the index has its own version of the Huffman tree. A version has new *entries* only
for the problems that the state's contexts saw. For the others it points into the version of the
next shorter context, since a node that training never reached changes no prediction. So the
probability of a symbol is one walk down one version, whatever the order.
"""

import heapq
from typing import Any, NamedTuple

import numpy as np

from vmm_core.arrays import Bytes, Codes, Floats, Int32s, Int64s
from vmm_core.memory import require_memory
from vmm_core.models.ctw import (
    NONE,
    Records,
    lean,
    log_estimate,
    log_rising_table,
    stopping,
    weigh_chain,
)
from vmm_core.models.index import ContextIndex
from vmm_core.models.jit import lean_kernel, routine
from vmm_core.progress import cancel_flag

PRIOR = 1 / 16

ENTRY = np.dtype(
    [("zero", "f8"), ("weight", "f8"), ("after", "i4", 2), ("counts", "i4", 2), ("above", "i4")]
)
"""One problem at one state: the probability of a 0 and the weight that is left below the state's
chain, the entry that follows each bit (`NONE` at a symbol), and the problem's entry at the link."""

VERSION = np.dtype([(name, "i4") for name in ("root", "stop", "top", "depth", "lone", "count")])
"""A state's chain runs from `top`, exclusive, to `depth`, and its entries from `root` to `stop`.
Most states are leaves that saw one `lone` symbol, `count` times. These borrow the link's `root`
and have no entries, as their effect on it has a closed form."""


class Huffman(NamedTuple):
    words: Int64s
    """Per symbol, its bits from the root on, lowest first, and then a 1."""
    after: Int32s
    """Per problem, the problem after each bit, or `NONE`. Each comes before those under it."""


class Forest(NamedTuple):
    words: Int64s
    versions: Records
    entries: Records
    order: int


def huffman_tree(training: Codes, size: int) -> Huffman:
    """Of equal weights the older tree is joined first, which keeps the unseen symbols balanced."""
    counts = np.bincount(training[training >= 0], minlength=size).tolist()
    heap = [(count, symbol) for symbol, count in enumerate(counts)]
    heapq.heapify(heap)
    pairs = []
    for tree in range(size, 2 * size - 1):
        (weight, zero), (other, one) = heapq.heappop(heap), heapq.heappop(heap)
        heapq.heappush(heap, (weight + other, tree))
        pairs.append((zero, one))
    pairs.reverse()
    root = 2 * size - 2
    words = [1] * (root + 1)
    for problem, (zero, one) in enumerate(pairs):
        word = words[root - problem]
        last = 1 << word.bit_length() - 1
        words[zero], words[one] = word + last, word + 2 * last
    trees = np.array(pairs, np.int32).reshape(-1, 2)
    return Huffman(np.array(words[:size], np.int64), np.where(trees < size, NONE, root - trees))


def grow_forest(index: ContextIndex, huffman: Huffman, order: int) -> Forest:
    """The forest of any order up to that of the index."""
    rising, problems = log_rising_table(PRIOR), len(huffman.after)
    versions = np.empty(len(index.link), VERSION)
    ended, lone_logs = index.count.copy(), np.zeros(len(index.count))
    cancel = cancel_flag()
    room = problems + _survey(
        index, huffman.words, order, rising, versions, ended, lone_logs, cancel
    )
    require_memory(room * (ENTRY.itemsize + 8), f"de-ctw of order {order}")
    entries, children = np.empty(room + 1, ENTRY), np.zeros(room + 1)
    entries[:problems] = (0.5, 1.0, NONE, 0, NONE)
    entries["after"][:problems] = huffman.after
    forest = Forest(huffman.words, versions, entries, order)
    scratch = np.zeros((problems, 2), np.int64)
    used = _count(index, forest, ended, lone_logs, rising, children, scratch, cancel)
    _weigh(versions, entries, children, order, rising, cancel)
    return forest._replace(entries=entries[:used])


@lean_kernel
def _survey(
    index: ContextIndex,
    words: Int64s,
    order: int,
    rising: Floats,
    versions: Records,
    ended: Int32s,
    lone_logs: Floats,
    cancel: Bytes,
) -> int:
    """Find each state's chain and the lone leaves, and return a bound on the number of entries.

    Per edge, `ended` is left with the occurrences that have no longer context, and `lone_logs`
    with the log probability that the lone leaves just below give to each bit of its symbol.
    """
    link, depth, _, first, symbol, count, lower, _ = index
    room = 0
    for state in range(len(link) - 1, -1, -1):
        if cancel[0]:
            break
        version, start, stop = versions[state], first[state], first[state + 1]
        version["top"] = depth[link[state]] if state else -1
        version["depth"], version["lone"], version["count"] = min(depth[state], order), NONE, 0
        if version["top"] >= order:
            continue
        if state and stop == start + 1 and ended[start] == count[start]:
            version["lone"], version["count"] = symbol[start], count[start]
            lone_logs[lower[start]] += log_estimate(count[start], 0, PRIOR, rising)
            ended[lower[start]] -= count[start]
            continue
        bits = 0
        for edge in range(start, stop):
            bits += _word_length(words[symbol[edge]])
            if state:
                ended[lower[edge]] -= count[edge]
        room += min(bits, len(words) - 1)
    return room


@lean_kernel
def _count(
    index: ContextIndex,
    forest: Forest,
    ended: Int32s,
    lone_logs: Floats,
    rising: Floats,
    children: Floats,
    ended_bits: Int64s,
    cancel: Bytes,
) -> int:
    """Make the entries and return their number. `children` gets the leaves' log probabilities."""
    link, _, _, first, symbol, count, _, _ = index
    words, versions, entries, _ = forest
    used = len(words) - 1
    for state in range(len(link)):
        if cancel[0]:
            break
        version, start = versions[state], used
        inherited = versions[link[state]]["root"] if state else 0
        if version["lone"] != NONE or version["top"] >= version["depth"] or len(words) == 1:
            version["root"] = version["stop"] = inherited
            continue
        _branch(entries[used], entries[inherited], inherited)
        used += 1
        for edge in range(first[state], first[state + 1]):
            word, at = words[symbol[edge]], start
            while True:
                bit, word = word & 1, word >> 1
                entries[at]["counts"][bit] += count[edge]
                ended_bits[at - start, bit] += ended[edge]
                children[at] += lone_logs[edge]
                if word == 1:
                    break
                following = entries[at]["after"][bit]
                if following < start:
                    _branch(entries[used], entries[following], following)
                    following = entries[at]["after"][bit] = used
                    used += 1
                at = following
        for own in range(used - start):
            zeros, ones = ended_bits[own, 0], ended_bits[own, 1]
            children[start + own] += log_estimate(zeros, ones, PRIOR, rising)
            ended_bits[own, 0] = ended_bits[own, 1] = 0
        version["root"], version["stop"] = start, used
    return used


@routine
def _branch(entry: Any, original: Any, above: int) -> None:
    entry["after"][0], entry["after"][1] = original["after"][0], original["after"][1]
    entry["counts"][0] = entry["counts"][1] = 0
    entry["above"] = above


@lean_kernel
def _weigh(
    versions: Records, entries: Records, children: Floats, order: int, rising: Floats, cancel: Bytes
) -> None:
    """Going up, find the share of the weight that each chain takes. Going down, mix."""
    for state in range(len(versions) - 1, -1, -1):
        if cancel[0]:
            return
        version = versions[state]
        nodes = version["depth"] - version["top"]
        for at in range(version["root"], version["stop"]):
            entry = entries[at]
            weighted = log_estimate(entry["counts"][0], entry["counts"][1], PRIOR, rising)
            share = 1.0
            if version["depth"] < order:
                weighted, gain = weigh_chain(weighted, children[at], nodes)
                share = gain * stopping(nodes)
            children[entry["above"]] += weighted
            children[at] = share
    for version in versions:
        if cancel[0]:
            return
        for at in range(version["root"], version["stop"]):
            entry = entries[at]
            above = entries[entry["above"]]
            taken = above["weight"] * children[at]
            own_lean = lean(entry["counts"][0], entry["counts"][1], PRIOR)
            entry["zero"] = above["zero"] + taken * own_lean
            entry["weight"] = above["weight"] - taken


@routine
def _word_length(word: int) -> int:
    length = 0
    while word >> length > 1:
        length += 1
    return length
