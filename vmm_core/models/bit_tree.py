"""The weighted context tree of BI-CTW.

Sorted keys are the leaves of the tree in order, and two neighbours part where their keys first
differ. So one pass over them, with a stack, builds and weighs the tree with its chains compressed.
A second pass mixes each chain with those above it, so that a prediction reads only the last node
that it reaches, and perhaps a leaf. Both passes are linear in the number of keys.
"""

from typing import Any, NamedTuple

import numpy as np

from vmm_core.arrays import Bytes, Floats, Int32s
from vmm_core.memory import require_memory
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
    Records,
    lean,
    log_estimate,
    log_rising_table,
    power_of_two,
    weigh_chain,
)
from vmm_core.models.jit import lean_kernel, routine
from vmm_core.progress import cancel_flag

NO_LEAF = 0
"""A blank leaf, which is the child wherever training never went."""

NODE = np.dtype([("key", "i8"), ("child", "i4", 2)])
"""A chain that ends above the order, at its `marked` key. A child is a node, or `~leaf`."""

BLEND = np.dtype([("limit", "f8"), ("gap", "f8")])
"""For a context that leaves a node's chain after m bits, a 0 has the probability
`limit - gap / 2 ** m`. It lies apart from the node, which a search reads far more often."""

LEAF = np.dtype([("key", "i8"), ("pull", "f8")])
"""A chain that ends at the order. Its pull is its lean times the weight that reaches it."""

_OPEN = np.dtype([("depth", "i8"), ("counts", "i8", 2), ("child", "i4", 2), ("children", "f8")])
_WAITING = np.dtype([("node", "i8"), ("top", "i8"), ("zero", "f8"), ("weight", "f8")])

_PRIOR = 0.5
_BYTES_PER_KEY = NODE.itemsize + BLEND.itemsize + LEAF.itemsize + 8
_MOST_TABLE_BITS = 20


class Chains(NamedTuple):
    nodes: Records
    """The root is last."""
    blends: Records
    leaves: Records


class BitTree(NamedTuple):
    nodes: Records
    blends: Records
    leaves: Records
    ran_out: Floats
    """Per node, the probability of a 0 where the context runs out in its chain."""
    table: Int32s
    """For each value of the `table_bits` most recent bits, the node that they lead to."""
    table_bits: int
    order: int


def weigh_tree(contexts: Contexts, order: int) -> Chains:
    """The chains for any order up to that of the contexts, as `mix_tree` takes them.

    A blend has its node's lean in `limit` and its gain in `gap`. A leaf has its lean in `pull`.
    """
    # Each key may add a fork. A short key may also end in a node of its own.
    room = min(len(contexts.full.keys) + 2 * len(contexts.short.keys), 1 << order) + 1
    require_memory(room * _BYTES_PER_KEY, f"bi-ctw of order {order}")
    nodes, blends, leaves = np.empty(room, NODE), np.empty(room, BLEND), np.empty(room, LEAF)
    leaves[NO_LEAF] = (0, 0.0)
    stack = np.zeros(KEY_BITS + 1, _OPEN)
    stack["child"] = ~NO_LEAF
    rising = log_rising_table(_PRIOR)
    used, grown = _weigh(*contexts, order, rising, stack, nodes, blends, leaves, cancel_flag())
    return Chains(nodes[:used], blends[:used], leaves[:grown])


def mix_tree(chains: Chains, order: int) -> BitTree:
    count = len(chains.nodes)
    bits = min(order, _MOST_TABLE_BITS, count.bit_length() + 2)
    tree = BitTree(*chains, np.empty(count), np.empty(1 << bits, np.int32), bits, order)
    stack = np.zeros(KEY_BITS + 2, _WAITING)
    stack[0] = (count - 1, -1, 0.5, 1.0)
    _mix(tree, stack, cancel_flag())
    return tree


@lean_kernel
def _weigh(
    full: Tally,
    short: Tally,
    order: int,
    rising: Floats,
    stack: Records,
    nodes: Records,
    blends: Records,
    leaves: Records,
    cancel: Bytes,
) -> tuple[int, int]:
    """Write the nodes and leaves, and return their numbers.

    The stack holds the chains on the path to the latest key.
    """
    full_keys, full_counts = full
    short_keys, short_counts = short
    next_full = next_short = top = last_key = used = 0
    grown = NO_LEAF + 1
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
            chain = stack[top]
            above = max(fork, stack[top - 1]["depth"]) if top else -1
            seen_zeros, seen_ones = chain["counts"][0], chain["counts"][1]
            weighted = log_estimate(seen_zeros, seen_ones, _PRIOR, rising)
            own_lean = lean(seen_zeros, seen_ones, _PRIOR)
            if top and chain["depth"] == order:
                leaves[grown]["key"], leaves[grown]["pull"] = last_key, own_lean
                child, grown = ~grown, grown + 1
            else:
                node, blend, length = nodes[used], blends[used], chain["depth"] - above
                node["key"], blend["limit"] = marked(last_key, chain["depth"]), own_lean
                node["child"][0], node["child"][1] = chain["child"][0], chain["child"][1]
                weighted, blend["gap"] = weigh_chain(weighted, chain["children"], length)
                child, used = used, used + 1
            if top == 0:
                return used, grown
            if stack[top - 1]["depth"] < fork:
                _open(chain, fork)
            else:
                top -= 1
            _add(stack[top], seen_zeros, seen_ones, weighted)
            stack[top]["child"][bit_at(last_key, above)] = child

        if depth > fork:
            top += 1
            _open(stack[top], depth)
        ended = log_estimate(zeros, ones, _PRIOR, rising) if depth < order else 0.0
        _add(stack[top], zeros, ones, ended)
        last_key = key
    return used, grown


@routine
def _open(chain: Any, depth: int) -> None:
    chain["depth"], chain["children"] = depth, 0.0
    chain["counts"][0] = chain["counts"][1] = 0
    chain["child"][0] = chain["child"][1] = ~NO_LEAF


@routine
def _add(chain: Any, zeros: int, ones: int, log_probability: float) -> None:
    chain["counts"][0] += zeros
    chain["counts"][1] += ones
    chain["children"] += log_probability


@lean_kernel
def _mix(tree: BitTree, stack: Records, cancel: Bytes) -> None:
    """From the root down, turn leans and gains into predictions, and fill in the table."""
    nodes, blends, leaves, ran_out, table, table_bits, _ = tree
    waiting = 1
    while waiting and not cancel[0]:
        waiting -= 1
        above = stack[waiting]
        at, top, zero, weight = above["node"], above["top"], above["zero"], above["weight"]
        node, blend = nodes[at], blends[at]
        depth, own_lean, most = marked_length(node["key"]), blend["limit"], weight * blend["gap"]
        ran_out[at] = zero + weight * own_lean
        blend["limit"], blend["gap"] = zero + most * own_lean, most * own_lean * power_of_two(top)
        taken = most * (1 - power_of_two(top - depth))
        inner = 0
        for bit in range(2):
            child = node["child"][bit]
            if child < 0:
                leaves[~child]["pull"] *= weight - taken
            else:
                below = stack[waiting]
                below["node"], below["top"] = child, depth
                below["zero"], below["weight"] = zero + taken * own_lean, weight - taken
                waiting, inner = waiting + 1, inner + 1
        covered = inner == 2 and depth == top + 1 < table_bits  # By the cells of its children.
        if top < table_bits and not covered:
            open_bits = table_bits - top - 1
            start = prefix(node["key"], top + 1) << open_bits
            for cell in range(start, start + (1 << open_bits)):
                table[np.uint32(cell)] = at
