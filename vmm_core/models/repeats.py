"""Finding the positions that repeat an earlier one, so that a loop is indexed only once."""

import numpy as np

from vmm_core.arrays import Bytes, Int32s, Int64s
from vmm_core.models.jit import lean_kernel
from vmm_core.models.places import Text
from vmm_core.progress import cancel_flag

_BASE = 0x4F1BBCDD
_MASK = 2**31 - 1


def fold_repeats(codes: Text, order: int) -> Int32s:
    """How many positions each one stands for: 0 if an earlier one stands for it.

    Two positions are alike if they and the `order` codes before them are. A few such pairs may
    be missed, which costs time and changes no count.
    """
    original = np.arange(len(codes), dtype=np.int32)
    recent = np.zeros((len(codes) // 4 + 1, 2), np.int64)
    _match(codes, order, pow(_BASE, order + 1, _MASK + 1), recent, original, cancel_flag())
    return np.bincount(original, minlength=len(codes)).astype(np.int32)


@lean_kernel
def _match(
    codes: Text, order: int, power: int, recent: Int64s, original: Int32s, cancel: Bytes
) -> None:
    """`twin` is an earlier position like this one, or 0. When it is lost, a hash finds another."""
    rolling = twin = 0
    for at in range(len(codes)):
        leaving = codes[at - order - 1] if at > order else 0
        rolling = (rolling * _BASE + codes[at] - leaving * power) & _MASK
        if at < order:
            continue
        if twin and codes[twin + 1] == codes[at]:
            twin += 1
        else:
            if cancel[0]:
                return
            slot = (rolling * _BASE & _MASK) * len(recent) >> 31
            twin = recent[slot, 0] if recent[slot, 1] == rolling else 0
            recent[slot, 0], recent[slot, 1] = at, rolling
            for back in range(order + 1 if twin else 0):
                if codes[twin - back] != codes[at - back]:
                    twin = 0
                    break
        if twin:
            original[at] = original[twin]
