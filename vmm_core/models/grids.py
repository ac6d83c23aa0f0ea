"""Finding the entries of a grid that can share their work."""

from collections.abc import Sequence

from vmm_core.models.settings import Settings


def group_grid(grid: Sequence[Settings], along: str) -> list[list[int]]:
    """The indices of entries that differ only in the setting `along`, in its rising order.

    >>> group_grid([{"m": 0, "s": 4}, {"m": 2, "s": 0}, {"m": 0, "s": 2}], "s")
    [[1], [2, 0]]
    """
    groups: dict[frozenset[object], list[int]] = {}
    for at in sorted(range(len(grid)), key=lambda at: grid[at][along]):
        others = frozenset(item for item in grid[at].items() if item[0] != along)
        groups.setdefault(others, []).append(at)
    return list(groups.values())
