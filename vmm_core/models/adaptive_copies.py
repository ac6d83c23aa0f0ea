"""Working copies of a trained tree, in which adaptive scoring learns."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from vmm_core.arrays import END, Codes
from vmm_core.memory import require_memory
from vmm_core.models.adaptive_tree import EDGES, NODES, OWNER, SPARE_ROWS, Tree
from vmm_core.models.mixture_views import Views


class Copies:
    """Lends copies of a tree that has learned `trained` symbols.

    They are kept for the next call, so that a short sequence need not pay for one.
    """

    def __init__(self, tree: Tree, trained: int, views: Views) -> None:
        self._tree, self._trained, self._views = tree, trained, views
        self._idle: list[tuple[int, Tree]] = []

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_idle": []}

    @contextmanager
    def lend(self, codes: Codes) -> Iterator[Tree]:
        """A copy with room for any sequence of `codes`.

        The borrower ends by calling `forget`. A copy whose use was interrupted is dropped.
        """
        ends = np.flatnonzero(codes == END)
        longest = int(np.diff(ends, prepend=0, append=len(codes)).max())
        try:
            length, tree = self._idle.pop()
        except IndexError:
            length = -1
        if length < longest:
            length = longest + longest // 4 + 256
            tree = self._copy(length)
        yield tree
        self._idle.append((length, tree))

    def _copy(self, length: int) -> Tree:
        """A copy that can learn `length` symbols in both trees, and forget them, many times."""
        tree, spare = self._tree, self._views.piece_spare(self._trained, length)
        rows, count = int(tree.used[NODES]), int(tree.used[EDGES])
        mark = rows + spare.rows
        most_rows = mark + 4 * length
        most_edges = count + 6 * (self._trained + 2 * length) + spare.edges + 2
        require_memory(
            tree.nodes[0].nbytes * (most_rows + mark) + tree.edges[0].nbytes * most_edges,
            f"Learning while scoring {length:,} symbols",
        )
        nodes = np.zeros((most_rows, OWNER), np.int32)
        edges = np.empty((most_edges, tree.edges.shape[1]), np.int32)
        nodes[:rows], edges[:count] = tree.nodes[:rows], tree.edges[:count]
        used = np.array([mark, count, mark, count, 0, tree.used[SPARE_ROWS], spare.rows], np.int64)
        return Tree(nodes, edges, np.empty((mark, OWNER + 1), np.int32), used)
