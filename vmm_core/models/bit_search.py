"""Predicting bits: finding where each of many contexts leaves the tree of BI-CTW."""

from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Bytes, Floats, Int32s, Int64s
from vmm_core.models.bit_keys import KEY_BITS, agreement, marked_length, prefix, recent
from vmm_core.models.bit_tree import LEAF, BitTree
from vmm_core.models.ctw import Records, power_of_two
from vmm_core.models.jit import lean_kernel, routine
from vmm_core.progress import cancel_flag

_ABREAST = 512


class Found(NamedTuple):
    """Per context, the probability of a 0, the last node reached and the bits that matched."""

    zero: Floats
    node: Int32s
    matched: Bytes


def search(tree: BitTree, keys: Int64s, lengths: Bytes) -> Found:
    """Waiting for memory is nearly the whole cost of a search. So many searches take their steps
    in turn, in short loops without branches, and the processor fetches their nodes side by side."""
    found = Found(np.empty(len(keys)), np.empty(len(keys), np.int32), np.empty_like(lengths))
    pending, places = np.empty(_ABREAST, np.uint32), np.empty(_ABREAST, np.int32)
    fetched = np.empty(_ABREAST, tree.nodes.dtype)
    _search(tree, keys, lengths, found, pending, places, fetched, cancel_flag())
    return found


@lean_kernel
def _search(
    tree: BitTree,
    keys: Int64s,
    lengths: Bytes,
    found: Found,
    pending: Int32s,
    places: Int32s,
    fetched: Records,
    cancel: Bytes,
) -> None:
    nodes, ran_out, table, table_bits, order = tree
    for start in range(0, len(keys), len(pending)):
        if cancel[0]:
            return
        stop = min(start + len(pending), len(keys))
        own_keys, own_lengths, ends = keys[start:stop], lengths[start:stop], found.node[start:stop]
        zeros, matched = found.zero[start:stop], found.matched[start:stop]
        count = stop - start
        _look_up(table, table_bits, len(nodes) - 1, own_keys, own_lengths, pending, places)
        while count:
            _fetch(nodes, places, fetched, count)
            _advance(fetched, own_keys, own_lengths, pending, places, count)
            count = _retire(pending, places, ends, count)
        _fetch(nodes, ends, fetched, len(ends))
        _evaluate(fetched, order, own_keys, own_lengths, zeros, matched)
        for at in range(len(ends)):
            if (own_lengths[at] < order) & (matched[at] == own_lengths[at]):
                zeros[at] = ran_out[ends[at]]


@routine
def _look_up(table, bits, root, keys, lengths, pending, places):
    for at in range(len(keys)):
        places[at] = table[np.uint32(prefix(keys[at], bits))]
    for at in range(len(keys)):
        pending[at], places[at] = at, places[at] if lengths[at] >= bits else root


@routine
def _fetch(nodes, places, fetched, count):
    for turn in range(count):
        fetched[turn] = nodes[np.uint32(places[turn])]


@routine
def _advance(fetched, keys, lengths, pending, places, count):
    for turn in range(count):
        node, key, ended = fetched[turn], keys[pending[turn]], ~places[turn]
        mark = node["key"] & -node["key"]
        child = node["child"][np.uint32(key & mark != 0)]
        matches = (key ^ node["key"]) & (-mark << 1) == 0
        has_more = recent(mark, lengths[pending[turn]]) != 0
        places[turn] = ended + (matches & has_more & (child >= 0)) * (child - ended)


@routine
def _retire(pending, places, ends, count):
    kept = 0
    for turn in range(count):
        at, place = pending[turn], places[turn]
        ends[at] = ~place
        pending[np.uint32(kept)], places[np.uint32(kept)] = at, place
        kept += place >= 0
    return kept


@routine
def _evaluate(fetched, order, keys, lengths, zeros, matches):
    for at in range(len(keys)):
        node = fetched[at]
        depth = marked_length(node["key"]) + KEY_BITS * (node["child"][0] == LEAF)
        matches[at] = matched = min(agreement(keys[at], node["key"]), depth, lengths[at])
        zeros[at] = node["limit"] - node["gap"] * power_of_two(-matched) * (matched < order)
