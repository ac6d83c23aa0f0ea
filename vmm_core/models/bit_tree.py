"""The weighted context tree of BI-CTW.

Sorted keys are the leaves of the tree in order, and two neighbours part where their keys first
differ. So one pass over them, with a stack, builds and weighs the tree with its chains compressed.
A second pass mixes each chain with those above it, so that a prediction reads one node only.
"""

from typing import Any, NamedTuple

import numpy as np

from vmm_core.arrays import Bytes, Floats, Int32s
from vmm_core.models.bit_keys import (
    KEY_BITS,
    Contexts,
    Tally,
    agreement,
    bit_at,
    marked,
    marked_length,
    prefix,
)
from vmm_core.models.ctw import (
    NONE,
    Records,
    lean,
    log_estimate,
    log_rising_table,
    power_of_two,
    weigh_chain,
)
from vmm_core.models.jit import kernel, step
from vmm_core.progress import cancel_flag

LEAF = -2
"""Both children of a chain that ends at the order. Its key is the only kind that has no mark."""

_NODE = np.dtype([("key", "i8"), ("child", "i4", 2), ("limit", "f8"), ("gap", "f8")])
_OPEN = np.dtype([("depth", "i8"), ("counts", "i8", 2), ("child", "i4", 2), ("children", "f8")])
_WAITING = np.dtype([("node", "i8"), ("top", "i8"), ("zero", "f8"), ("weight", "f8")])

_PRIOR = 0.5
_MOST_TABLE_BITS = 20


class BitTree(NamedTuple):
    nodes: Records
    """A chain each, with the root last. Where a context leaves the tree in this chain, after m
    bits, a 0 has the probability `limit - gap / 2 ** m`."""
    ran_out: Floats
    """Per node, the probability of a 0 where the context runs out in its chain."""
    table: Int32s
    """For each value of the `table_bits` most recent bits, the node that they lead to."""
    table_bits: int
    order: int


def weigh_tree(contexts: Contexts, order: int) -> Records:
    """The nodes for any order up to that of the contexts, as `mix_tree` takes them."""
    leaves = len(contexts.full.keys) + len(contexts.short.keys)
    nodes = np.empty(min(2 * leaves + 1, 2 << order), _NODE)
    stack = np.zeros(KEY_BITS + 1, _OPEN)
    stack["child"] = NONE
    return nodes[: _weigh(*contexts, order, log_rising_table(_PRIOR), stack, nodes, cancel_flag())]


def mix_tree(nodes: Records, order: int) -> BitTree:
    bits = min(order, _MOST_TABLE_BITS, len(nodes).bit_length() + 1)
    tree = BitTree(nodes, np.empty(len(nodes)), np.empty(1 << bits, np.int32), bits, order)
    stack = np.zeros(KEY_BITS + 2, _WAITING)
    stack[0] = (len(nodes) - 1, -1, 0.5, 1.0)
    _mix(tree, stack, cancel_flag())
    return tree


def tree_memory(bits: int, order: int) -> int:
    return 2 * (_NODE.itemsize + 8) * min(bits, 1 << order)


@kernel
def _weigh(
    full: Tally,
    short: Tally,
    order: int,
    rising: Floats,
    stack: Records,
    nodes: Records,
    cancel: Bytes,
) -> int:
    """Write the nodes, each with its lean in `limit` and its gain in `gap`; return their number.

    The stack holds the chains on the path to the latest key.
    """
    full_keys, full_counts = full
    short_keys, short_counts = short
    next_full = next_short = top = last_key = used = 0
    while not cancel[0]:
        key, depth, zeros, ones = 0, -1, 0, 0  # After the last key, this closes even the root.
        if next_short < len(short_keys) and (
            next_full == len(full_keys) or short_keys[next_short] <= full_keys[next_full]
        ):
            key = short_keys[next_short]
            depth = min(marked_length(key), order)
            zeros, ones = short_counts[next_short, 0], short_counts[next_short, 1]
            next_short += 1
        elif next_full < len(full_keys):
            key, depth = full_keys[next_full], order
            zeros, ones = full_counts[next_full, 0], full_counts[next_full, 1]
            next_full += 1
        fork = min(agreement(key, last_key), depth, stack[top]["depth"])

        # The chains below the fork are complete. Weigh each, and add it to its parent.
        while stack[top]["depth"] > fork:
            chain, node = stack[top], nodes[used]
            above = max(fork, stack[top - 1]["depth"]) if top else -1
            seen_zeros, seen_ones = chain["counts"][0], chain["counts"][1]
            weighted = log_estimate(seen_zeros, seen_ones, _PRIOR, rising)
            node["limit"] = lean(seen_zeros, seen_ones, _PRIOR)
            if chain["depth"] == order:
                node["key"], node["gap"] = last_key, 1.0
                node["child"][0] = node["child"][1] = LEAF
            else:
                node["key"] = marked(last_key, chain["depth"])
                node["child"][0], node["child"][1] = chain["child"][0], chain["child"][1]
                length = chain["depth"] - above
                weighted, node["gap"] = weigh_chain(weighted, chain["children"], length)
            if top == 0:
                return used + 1
            if stack[top - 1]["depth"] < fork:
                _open(chain, fork)
            else:
                top -= 1
            _add(stack[top], seen_zeros, seen_ones, weighted)
            stack[top]["child"][bit_at(last_key, above)] = used
            used += 1

        if depth > fork:
            top += 1
            _open(stack[top], depth)
        ended = log_estimate(zeros, ones, _PRIOR, rising) if depth < order else 0.0
        _add(stack[top], zeros, ones, ended)
        last_key = key
    return 0


@step
def _open(chain: Any, depth: int) -> None:
    chain["depth"], chain["children"] = depth, 0.0
    chain["counts"][0] = chain["counts"][1] = 0
    chain["child"][0] = chain["child"][1] = NONE


@step
def _add(chain: Any, zeros: int, ones: int, log_probability: float) -> None:
    chain["counts"][0] += zeros
    chain["counts"][1] += ones
    chain["children"] += log_probability


@kernel
def _mix(tree: BitTree, stack: Records, cancel: Bytes) -> None:
    """From the root down, turn leans and gains into predictions, and fill in the table."""
    nodes, ran_out, table, table_bits, _ = tree
    waiting = 1
    while waiting and not cancel[0]:
        waiting -= 1
        above = stack[waiting]
        at, top, zero, weight = above["node"], above["top"], above["zero"], above["weight"]
        node = nodes[at]
        own_lean, most = node["limit"], weight * node["gap"]
        ran_out[at] = zero + weight * own_lean
        node["limit"], node["gap"] = zero + most * own_lean, most * own_lean * power_of_two(top)
        if top < table_bits:
            open_bits = table_bits - top - 1
            start = prefix(node["key"], top + 1) << open_bits
            cells = table[start : start + (1 << open_bits)]
            for cell in range(len(cells)):
                cells[cell] = at
        if node["child"][0] == LEAF:
            continue
        depth = marked_length(node["key"])
        taken = most * (1 - power_of_two(top - depth))
        for bit in range(2):
            if node["child"][bit] != NONE:
                below = stack[waiting]
                below["node"], below["top"] = node["child"][bit], depth
                below["zero"], below["weight"] = zero + taken * own_lean, weight - taken
                waiting += 1
