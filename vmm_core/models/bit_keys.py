"""The contexts of BI-CTW as sortable integers, and the counts of the bits that followed them.

A context of up to 64 bits is a *key*: one signed integer, with the most recent bit highest.
"""

from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Bytes, Codes, Int32s, Int64s
from vmm_core.models.jit import lean_kernel, step
from vmm_core.progress import cancel_flag, check_cancelled

KEY_BITS = 64

_SORT_BLOCK = 1 << 21


class Tally(NamedTuple):
    """Distinct keys in ascending order, and the zeros and ones that followed each."""

    keys: Int64s
    counts: Int32s


class Contexts(NamedTuple):
    full: Tally
    short: Tally
    """Contexts cut off by the start of a sequence. Their keys are `marked`, which sorts each
    between the two branches of its node."""


@step
def push(key: int, bit: int) -> int:
    """The key after one more bit."""
    return (key >> 1) & 0x7FFFFFFFFFFFFFFF | bit << 63


@step
def recent(key: int, bits: int) -> int:
    """The key with all but its `bits` most recent bits cleared."""
    return key & -1 << (KEY_BITS - bits) if bits else 0


@step
def bit_at(key: int, depth: int) -> int:
    return key >> (63 - depth) & 1


@step
def agreement(key: int, other: int) -> int:
    """How many recent bits two keys share; far more than 64 if they are equal.

    The exponent of a float finds the highest bit. Clearing the next one stops it rounding up.
    """
    differ = np.uint64(key ^ other)
    return 1086 - (int(np.float64(differ & ~(differ >> np.uint64(1))).view(np.int64)) >> 52)


@step
def prefix(key: int, bits: int) -> int:
    """The `bits` most recent bits of a key, fewer than 64, as a number."""
    return (key >> 1 & 0x7FFFFFFFFFFFFFFF) >> (63 - bits)


@step
def marked(key: int, length: int) -> int:
    """A context of fewer than 64 bits, followed by a 1 that marks its end."""
    return (key >> (63 - length) | 1) << (63 - length)


@step
def marked_length(key: int) -> int:
    return agreement(key & -key, 0)


def count_contexts(training: Codes, width: int, order: int) -> Contexts:
    """Count what follows each context of `order` bits, where a code takes `width` bits."""
    bits = width * int(np.count_nonzero(training >= 0))
    starts = 1 + int(np.count_nonzero(training < 0))
    full, short = np.empty(bits, np.int64), np.empty(min(bits, starts * order), np.int64)
    ends = np.array([[0, len(full) - 1], [0, len(short) - 1]], np.int64)
    _gather(training, width, order, full, short, ends, cancel_flag())
    return Contexts(_tally(full, *ends[0]), _tally(short, *ends[1]))


def _tally(keys: Int64s, after_zeros: int, before_ones: int) -> Tally:
    tally = Tally(np.empty(len(keys), np.int64), np.empty((len(keys), 2), np.int32))
    zeros, ones = keys[:after_zeros], keys[before_ones + 1 :]
    _sort(zeros)
    _sort(ones)
    distinct = _merge(zeros, ones, tally, cancel_flag())
    return Tally(tally.keys[:distinct], tally.counts[:distinct])


def _sort(keys: Int64s) -> None:
    """Sort in place, in steps that are short enough to cancel."""
    check_cancelled()
    if len(keys) <= _SORT_BLOCK:
        keys.sort()
    else:
        middle = len(keys) // 2
        keys.partition(middle)
        _sort(keys[:middle])
        _sort(keys[middle:])


@lean_kernel
def _gather(
    codes: Codes, width: int, order: int, full: Int64s, short: Int64s, ends: Int64s, cancel: Bytes
) -> None:
    """List the key of each bit: from the front of its array for a 0, from the back for a 1."""
    key = length = 0
    front, back = ends[0, 0], ends[0, 1]
    for code in codes:
        if cancel[0]:
            return
        if code < 0:
            key = length = 0
            continue
        for place in range(width):
            bit = code >> (width - 1 - place) & 1
            if length < order:
                short[ends[1, bit]] = marked(key, length)
                ends[1, bit] += 1 - 2 * bit
                length += 1
            else:
                full[front + bit * (back - front)] = recent(key, order)
                front, back = front + 1 - bit, back - bit
            key = push(key, bit)
    ends[0, 0], ends[0, 1] = front, back


@lean_kernel
def _merge(zeros: Int64s, ones: Int64s, tally: Tally, cancel: Bytes) -> int:
    """Merge two sorted lists into a tally, and return its length."""
    keys, counts = tally
    zero = one = distinct = 0
    while (zero < len(zeros) or one < len(ones)) and not cancel[0]:
        from_zeros = one == len(ones) or (zero < len(zeros) and zeros[zero] <= ones[one])
        key = keys[distinct] = zeros[zero] if from_zeros else ones[one]
        first_zero, first_one = zero, one
        while zero < len(zeros) and zeros[zero] == key:
            zero += 1
        while one < len(ones) and ones[one] == key:
            one += 1
        counts[distinct, 0], counts[distinct, 1] = zero - first_zero, one - first_one
        distinct += 1
    return distinct
