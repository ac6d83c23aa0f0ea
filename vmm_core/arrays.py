"""Array types, and the flat layout in which kernels take many sequences."""

from collections.abc import Iterable
from typing import Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

Codes: TypeAlias = NDArray[np.int32]
Floats: TypeAlias = NDArray[np.float64]
Int32s: TypeAlias = NDArray[np.int32]
Int64s: TypeAlias = NDArray[np.int64]
Bytes: TypeAlias = NDArray[np.uint8]

UNSCORED: Final = -1
"""The code of a symbol that keeps its position but is not predicted, such as X in a protein."""

END: Final = -2
"""The code that closes each sequence of a packed array."""

_JOINED_AT_ONCE = 2000
"""Joining short arrays holds the GIL throughout, which the window would feel."""


def pack(sequences: Iterable[Codes]) -> Codes:
    """Join sequences into one fresh array, each followed by `END`.

    >>> pack([np.array([0, 1]), np.array([2])]).tolist()
    [0, 1, -2, 2, -2]
    """
    end = np.array([END], np.int32)
    pieces = [piece for sequence in sequences for piece in (sequence, end)]
    if len(pieces) > _JOINED_AT_ONCE:
        starts = range(0, len(pieces), _JOINED_AT_ONCE)
        pieces = [np.concatenate(pieces[start : start + _JOINED_AT_ONCE]) for start in starts]
    return np.concatenate(pieces, dtype=np.int32) if pieces else np.empty(0, np.int32)


def sequence_starts(packed: Codes) -> Int64s:
    """The offset at which each sequence of a packed array begins."""
    after_ends = np.flatnonzero(packed == END) + 1
    return np.concatenate(([0], after_ends))[:-1].astype(np.int64)


def mean_loss(losses: Floats) -> float:
    """The mean over the scored positions, which are those that are not NaN; NaN if none is."""
    if losses.size and not np.isnan(mean := losses.mean()):
        return float(mean)
    scored = losses[~np.isnan(losses)]
    return float(scored.mean()) if scored.size else float("nan")
