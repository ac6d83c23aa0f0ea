"""Predicting bits: finding where each of many contexts leaves the tree of BI-CTW.

Waiting for memory is nearly the whole cost of a search. So many searches take their steps in
turn, in short loops without branches, and the processor fetches their nodes side by side.
"""

from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Bytes, Floats, Int32s, Int64s
from vmm_core.models.bit_keys import agreement, bit_at, marked_length, prefix, recent
from vmm_core.models.bit_tree import BLEND, LEAF, NO_LEAF, NODE, BitTree
from vmm_core.models.ctw import ABREAST, Records, power_of_two
from vmm_core.models.jit import lean_kernel, routine
from vmm_core.progress import cancel_flag


class Found(NamedTuple):
    """What the search found for each context."""

    zero: Floats
    """The probability of a 0."""
    chain: Int32s
    """The last node reached, or `~leaf`."""
    matched: Bytes
    """How many of its bits occurred in training."""


class _Lanes(NamedTuple):
    """The searches in progress. Indices are cast to unsigned, which spares a test of the sign."""

    pending: Int32s
    """Which context each is for."""
    places: Int32s
    """The node that it reads next, or `~node` where it has ended."""
    nodes: Records
    blends: Records
    leaves: Records


def search(tree: BitTree, keys: Int64s, lengths: Bytes) -> Found:
    """Search for contexts of so many bits, which are at most the order."""
    found = Found(np.empty(len(keys)), np.empty(len(keys), np.int32), np.empty_like(lengths))
    pending, places = np.empty((2, ABREAST), np.int32)
    lanes = _Lanes(pending, places, *(np.empty(ABREAST, kind) for kind in (NODE, BLEND, LEAF)))
    _search(tree, keys, lengths, found, lanes, cancel_flag())
    return found


def grouped_zeros(tree: BitTree, keys: Int64s, lengths: Bytes) -> Floats:
    """The probabilities of a 0, a branch at a time. That pays in a tree too big for the cache."""
    by_branch = np.argsort((keys >> 56).astype(np.int8), kind="stable")
    zeros = np.empty(len(keys))
    zeros[by_branch] = search(tree, keys.take(by_branch), lengths.take(by_branch)).zero
    return zeros


@lean_kernel
def _search(
    tree: BitTree, all_keys: Int64s, all_lengths: Bytes, found: Found, lanes: _Lanes, cancel: Bytes
) -> None:
    nodes, blends, leaves, ran_out, table, table_bits, _ = tree
    pending, places, fetched, fetched_blends, fetched_leaves = lanes
    for start in range(0, len(all_keys), ABREAST):
        if cancel[0]:
            return
        batch = slice(start, start + ABREAST)
        keys, lengths = all_keys[batch], all_lengths[batch]
        zeros, chains, matched = found.zero[batch], found.chain[batch], found.matched[batch]
        count = len(keys)
        for at in range(count):
            places[at] = table[np.uint32(prefix(keys[at], table_bits))]
        for at in range(count):
            pending[at] = at
            places[at] = places[at] if lengths[at] >= table_bits else len(nodes) - 1
        while count:
            for turn in range(count):
                fetched[turn] = nodes[np.uint32(places[turn])]
            _advance(fetched, keys, lengths, pending, places, count)
            count = _retire(pending, places, chains, count)
        for at in range(len(keys)):
            fetched[at] = nodes[np.uint32(chains[at])]
            fetched_blends[at] = blends[np.uint32(chains[at])]
        _leave_nodes(
            fetched, fetched_blends, ran_out, keys, lengths, zeros, chains, matched, places
        )
        for at in range(len(keys)):
            fetched_leaves[at] = leaves[np.uint32(places[at])]
        _enter_leaves(fetched_leaves, places, keys, lengths, zeros, chains, matched)


@routine
def _advance(
    fetched: Records, keys: Int64s, lengths: Bytes, pending: Int32s, places: Int32s, count: int
) -> None:
    """Move each search to a child node, if the context matches this one and goes on."""
    for turn in range(count):
        node, at, ended = fetched[turn], np.uint32(pending[turn]), ~places[turn]
        key, mark = keys[at], node["key"] & -node["key"]
        child = node["child"][np.uint32(key & mark != 0)]
        matches = (key ^ node["key"]) & (-mark << 1) == 0
        has_more = recent(mark, lengths[at]) != 0
        places[turn] = ended + (matches & has_more & (child >= 0)) * (child - ended)


@routine
def _retire(pending: Int32s, places: Int32s, chains: Int32s, count: int) -> int:
    """Record the searches that ended, close up the others, and return their number."""
    kept = 0
    for turn in range(count):
        at, place = pending[turn], places[turn]
        chains[np.uint32(at)] = ~place
        pending[np.uint32(kept)], places[np.uint32(kept)] = at, place
        kept += place >= 0
    return kept


@routine
def _leave_nodes(
    fetched: Records,
    blends: Records,
    ran_out: Floats,
    keys: Int64s,
    lengths: Bytes,
    zeros: Floats,
    chains: Int32s,
    matched: Bytes,
    entered: Int32s,
) -> None:
    """Predict from each context's last node, and find the leaf that it enters, if any."""
    for at in range(len(keys)):
        node, key, length = fetched[at], keys[at], lengths[at]
        depth = marked_length(node["key"])
        matched[at] = bits = min(agreement(key, node["key"]), depth, length)
        zeros[at] = blends[at]["limit"] - blends[at]["gap"] * power_of_two(-bits)
        entered[at] = ~node["child"][np.uint32(bit_at(key, depth))] * (bits == depth)
        if bits == length:
            zeros[at], entered[at] = ran_out[chains[at]], NO_LEAF


@routine
def _enter_leaves(
    fetched: Records,
    entered: Int32s,
    keys: Int64s,
    lengths: Bytes,
    zeros: Floats,
    chains: Int32s,
    matched: Bytes,
) -> None:
    """A leaf's nodes each take half of the weight that is left, and the last one takes it all."""
    for at in range(len(keys)):
        leaf, length, inside = fetched[at], lengths[at], entered[at] != NO_LEAF
        bits = min(agreement(keys[at], leaf["key"]), length)
        nodes = inside * (bits - matched[at])
        zeros[at] += leaf["pull"] * (1 - power_of_two(-nodes) * (bits < length))
        matched[at] += nodes
        chains[at] += inside * (~entered[at] - chains[at])
