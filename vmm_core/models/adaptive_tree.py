"""A context tree that can be asked while it grows, and can forget what it has just learned.

Like `index`, it is a suffix automaton: a node stands for the contexts of `DEPTH[LINK] + 1` to
`DEPTH` symbols that occurred in the same places. Unlike it, it is valid after every symbol,
which held-out training and adaptive scoring both need.

Rows and edges below the marks are the trained model. The first change to such a node files its
row in the journal and moves its edges past the mark, so forgetting costs no more than learning.
"""

from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Codes, Int32s, Int64s
from vmm_core.models.jit import routine, step

LINK, DEPTH, FIRST, TYPES, TOTAL, LEADER, OWNER = range(7)
SYMBOL, TARGET, COUNT, RAW = range(4)
NODES, EDGES, NODE_MARK, EDGE_MARK, FILED, SPARE_ROWS, EXTRA_ROWS = range(7)

ROOT = 0
PIECE_ROOT = 1
"""The root of a second tree in the same arrays, for the sequence being scored."""
SPARE = 2
"""The first of the rows that `new_tree` sets aside."""


class Tree(NamedTuple):
    nodes: Int32s
    """Shape (nodes, 6). A node has TYPES edges from FIRST on, whose COUNTs sum to TOTAL. Its
    LEADER is a symbol with the highest COUNT."""
    edges: Int32s
    """Shape (edges, 3), sorted by SYMBOL within a node. COUNT is Kneser-Ney's: the number of
    longer contexts, each start of a sequence among them, that saw the symbol. PPM adds RAW."""
    journal: Int32s
    """Shape (rows, 7): the row that a trained node had, and its number as OWNER."""
    used: Int64s
    """NODES and EDGES in use, their marks, and the rows FILED in the journal. Then the rows set
    aside for views: SPARE_ROWS from `SPARE` on, and in a copy EXTRA_ROWS just below the mark."""


class Spare(NamedTuple):
    """Room in a tree's arrays that the tree itself does not use."""

    rows: int = 0
    edges: int = 0


def new_tree(length: int, spare: Spare, raw: bool = False) -> Tree:
    """An empty tree with room to learn `length` symbols.

    An automaton of n symbols has at most 2n nodes. Blocks of edges double as they fill, and
    all the blocks that it ever had come to 6n edges at most.
    """
    rows = SPARE + spare.rows
    nodes = np.zeros((rows + 2 * length, OWNER), np.int32)
    nodes[:SPARE, LINK] = -1
    edges = np.empty((6 * length + spare.edges + 2, RAW + raw), np.int32)
    edges[0] = 0
    used = np.array([rows, 1, 0, 0, 0, spare.rows, 0], np.int64)
    return Tree(nodes, edges, np.empty((0, OWNER + 1), np.int32), used)


def tree_memory(length: int, spare: Spare) -> int:
    """The bytes that `new_tree` asks for without RAW counts."""
    return 4 * (OWNER * (2 * length + spare.rows) + RAW * (6 * length + spare.edges))


def trimmed(tree: Tree) -> Tree:
    """The same tree, without room to grow."""
    return tree._replace(nodes=tree.nodes[: tree.used[NODES]], edges=tree.edges[: tree.used[EDGES]])


@routine
def find(nodes: Int32s, edges: Int32s, node: int, symbol: int) -> int:
    """The node's edge for `symbol`, or -1."""
    edge, span = np.int64(nodes[node, FIRST]), np.int64(nodes[node, TYPES])
    while span > 1:
        half = span >> 1
        edge += half * (edges[edge + half, SYMBOL] <= symbol)
        span -= half
    return int(edge) if span and edges[edge, SYMBOL] == symbol else -1


@routine
def _move_edges(nodes: Int32s, edges: Int32s, used: Int64s, node: int, room: int) -> None:
    """Give a node a new block, with the least power of two of places that is `room` or more."""
    old, new, size = nodes[node, FIRST], used[EDGES], 1
    while size < room:
        size *= 2
    for offset in range(nodes[node, TYPES]):
        for column in range(edges.shape[1]):
            edges[new + offset, column] = edges[old + offset, column]
    nodes[node, FIRST] = new
    used[EDGES] += size


@routine
def claim(tree: Tree, node: int) -> None:
    """Make a node safe to change. Its edges may move."""
    nodes, edges, journal, used = tree
    if node < used[NODE_MARK] and nodes[node, FIRST] < used[EDGE_MARK]:
        for column in range(OWNER):
            journal[used[FILED], column] = nodes[node, column]
        journal[used[FILED], OWNER] = node
        used[FILED] += 1
        _move_edges(nodes, edges, used, node, int(np.int64(nodes[node, TYPES])))


@routine
def forget(tree: Tree) -> None:
    """Put a working copy back as it was made."""
    nodes, _, journal, used = tree
    for row in range(used[FILED]):
        for column in range(OWNER):
            nodes[journal[row, OWNER], column] = journal[row, column]
    used[NODES], used[EDGES], used[FILED] = used[NODE_MARK], used[EDGE_MARK], 0


@routine
def count(tree: Tree, node: int, symbol: int, target: int) -> int:
    """Count a symbol at a node. Return its edge if it had one; else make one, and return -1."""
    nodes, edges, _, used = tree
    claim(tree, node)
    nodes[node, TOTAL] += 1
    edge, types = find(nodes, edges, node, symbol), np.int64(nodes[node, TYPES])
    if nodes[node, LEADER] != symbol:
        lead = find(nodes, edges, node, int(np.int64(nodes[node, LEADER])))
        if not types or edges[lead, COUNT] <= 1 + (edges[edge, COUNT] if edge >= 0 else 0):
            nodes[node, LEADER] = symbol
    if edge >= 0:
        edges[edge, COUNT] += 1
        return edge
    if types & (types - 1) == 0:
        _move_edges(nodes, edges, used, node, int(types + 1))
    edge = nodes[node, FIRST] + types
    while edge > nodes[node, FIRST] and edges[edge - 1, SYMBOL] > symbol:
        for column in range(edges.shape[1]):
            edges[edge, column] = edges[edge - 1, column]
        edge -= 1
    edges[edge, SYMBOL], edges[edge, TARGET], edges[edge, COUNT] = symbol, target, 1
    if edges.shape[1] > RAW:
        edges[edge, RAW] = 0
    nodes[node, TYPES] += 1
    return -1


@step
def _split(tree: Tree, node: int, depth: int) -> int:
    """Give the contexts of `node` up to `depth` symbols a node of their own."""
    nodes, edges, _, used = tree
    claim(tree, node)
    upper = used[NODES]
    used[NODES] += 1
    nodes[upper, LINK], nodes[upper, DEPTH] = nodes[node, LINK], depth
    nodes[upper, FIRST], nodes[upper, LEADER] = nodes[node, FIRST], nodes[node, LEADER]
    nodes[upper, TYPES] = nodes[upper, TOTAL] = nodes[node, TYPES]
    nodes[node, LINK] = upper
    _move_edges(nodes, edges, used, upper, int(np.int64(nodes[upper, TYPES])))
    for edge in range(nodes[upper, FIRST], nodes[upper, FIRST] + nodes[upper, TYPES]):
        edges[edge, COUNT] = 1
    return int(upper)


@routine
def learn(tree: Tree, root: int, last: int, symbol: int) -> int:
    """Add a symbol after the history whose node is `last`, and return the longer history's."""
    nodes, edges, _, used = tree
    fresh, node, edge = used[NODES], last, -1
    while node >= 0:
        edge = count(tree, node, symbol, fresh)
        if edge >= 0:
            break
        node = nodes[node, LINK]
    repeated = node == last
    if not repeated:
        used[NODES] += 1
        nodes[fresh, DEPTH] = nodes[last, DEPTH] + 1
        nodes[fresh, FIRST] = nodes[fresh, TYPES] = nodes[fresh, TOTAL] = nodes[fresh, LEADER] = 0

    suffix = int(np.int64(edges[edge, TARGET])) if node >= 0 else root
    if node >= 0 and nodes[suffix, DEPTH] > nodes[node, DEPTH] + 1:
        lower = suffix
        suffix = _split(tree, lower, nodes[node, DEPTH] + 1)
        while node >= 0:
            claim(tree, node)
            edge = find(nodes, edges, node, symbol)
            if edges[edge, TARGET] != lower:
                break
            edges[edge, TARGET] = suffix
            node = nodes[node, LINK]
    if repeated:
        return suffix
    nodes[fresh, LINK] = suffix
    return int(fresh)


@routine
def follow(tree: Tree, root: int, node: int, length: int, symbol: int) -> tuple[int, int]:
    """The node and length of the longest known context after one more symbol. Learns nothing."""
    nodes, edges, _, _ = tree
    while node >= 0:
        edge = find(nodes, edges, node, symbol)
        if edge >= 0:
            return int(np.int64(edges[edge, TARGET])), min(length, nodes[node, DEPTH]) + 1
        node = nodes[node, LINK]
    return root, 0


@routine
def locate(tree: Tree, root: int, codes: Codes, at: int, length: int) -> int:
    """The node of the `length` codes before `at`, which must be a known context."""
    nodes, edges, _, _ = tree
    node = root
    for before in range(at - length, at):
        node = edges[find(nodes, edges, node, int(np.int64(codes[before]))), TARGET]
    return node
