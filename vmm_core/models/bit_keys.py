"""The contexts of BI-CTW as sortable integers, and the counts of the bits that followed them.

A context of up to 64 bits is a *key*: one signed integer, with the most recent bit highest.
"""

from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Bytes, Codes, Int32s, Int64s
from vmm_core.models.jit import kernel, step
from vmm_core.progress import cancel_flag

KEY_BITS = 64

_DIGIT_BITS = 11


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
    return Contexts(_tally(full, *ends[0], order=order), _tally(short, *ends[1], order=order))


def _tally(keys: Int64s, after_zeros: int, before_ones: int, *, order: int) -> Tally:
    tally = Tally(np.empty(len(keys), np.int64), np.empty((len(keys), 2), np.int32))
    zeros, ones = keys[:after_zeros], keys[before_ones + 1 :]
    _sort(zeros, tally.keys[: len(zeros)], order)
    _sort(ones, tally.keys[: len(ones)], order)
    distinct = _merge(zeros, ones, tally, cancel_flag())
    return Tally(tally.keys[:distinct], tally.counts[:distinct])


def _sort(keys: Int64s, spare: Int64s, order: int) -> None:
    """A radix sort in place by the highest `order` bits, several times as fast as numpy's."""
    passes = -(-order // _DIGIT_BITS)
    source, target = keys, spare
    for left in range(passes, 0, -1):
        starts = np.zeros(1 << _DIGIT_BITS, np.int64)
        _deal(source, target, KEY_BITS - left * _DIGIT_BITS, starts, cancel_flag())
        source, target = target, source
    if source is spare:
        keys[:] = spare


@step
def _digit(key: int, shift: int) -> int:
    """The digit of a key from bit `shift` up, in the order of signed integers."""
    return (key ^ -1 << 63) >> max(shift, 0) << max(-shift, 0) & (1 << _DIGIT_BITS) - 1


@kernel
def _deal(source: Int64s, target: Int64s, shift: int, starts: Int64s, cancel: Bytes) -> None:
    """Copy keys in the order of one digit, keeping equals in their order."""
    for key in source:
        starts[_digit(key, shift)] += 1
    total = 0
    for digit in range(len(starts)):
        starts[digit], total = total, total + starts[digit]
    for key in source:
        if cancel[0]:
            return
        digit = _digit(key, shift)
        target[starts[digit]] = key
        starts[digit] += 1


@kernel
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


@kernel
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
