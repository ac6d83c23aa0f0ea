"""The training positions of `match`, sorted by a 64-bit signature of what precedes each.

A signature holds a few bits for each of the last symbols, the latest at the top. Neighbours in
the sorted order therefore share their most recent context, and the count of differing bits
tells how alike the rest of it is. Looking at a fixed number of neighbours keeps the cost of a
symbol the same however large or repetitive the training data is.
"""

from typing import Final, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vmm_core.arrays import END, Codes, Int32s, Int64s
from vmm_core.models.jit import lean_kernel, step
from vmm_core.progress import check_cancelled

Signatures: TypeAlias = NDArray[np.uint64]

MARGIN: Final = 32
"""How far a kernel may read to either side of a training position."""


class Signed(NamedTuple):
    """Codes and the context of each. A run is a stretch of scored symbols."""

    codes: Codes
    offset: Int32s
    """The symbols before each position in its run."""
    signature: Signatures


class SignatureIndex(NamedTuple):
    """The training positions that have a context, in the order of their signatures."""

    text: Codes
    """The training codes, between two margins of `END`."""
    place: Int32s
    """An index into `text`."""
    offset: Int32s
    signature: Signatures


def build_index(training: Codes, marks: Int64s) -> SignatureIndex:
    """Index a packed array. `marks` gives each symbol's bits in a signature."""
    margin = np.full(MARGIN, END, np.int32)
    text, offset, signature = sign(np.concatenate((margin, training, margin)), marks)
    place = np.flatnonzero(offset).astype(np.int32)
    # A stable sort, by the low half and then the high. Sorting plain words is several times
    # quicker than argsort, and can be cancelled in between.
    for shift in (32, 0):
        keys = (signature[place] << np.uint64(shift)) & np.uint64(0xFFFFFFFF00000000)
        keys |= np.arange(len(keys), dtype=np.uint64)
        keys.sort()
        check_cancelled()
        place = place[keys.astype(np.uint32)]
    return SignatureIndex(text, place, offset[place], signature[place])


def sign(codes: Codes, marks: Int64s) -> Signed:
    """The offset and the signature of each position; 0 where it is not scored."""
    signed = Signed(codes, np.zeros(len(codes), np.int32), np.zeros(len(codes), np.uint64))
    bits = max(1, int(marks.max()).bit_length())
    _sign(signed, marks.astype(np.uint64) << np.uint64(64 - bits), bits)
    return signed


@lean_kernel
def _sign(signed: Signed, top_marks: Signatures, bits: int) -> None:
    codes, offset, signature = signed
    for at in range(1, len(codes)):
        if codes[at] >= 0 and codes[at - 1] >= 0:
            offset[at] = offset[at - 1] + 1
            signature[at] = signature[at - 1] >> np.uint64(bits) | top_marks[codes[at - 1]]


@step
def neighbours(signatures: Signatures, signature: np.uint64, count: int) -> tuple[int, int]:
    """The range of the `count` sorted signatures around `signature`, or of all if fewer."""
    low, span = 0, len(signatures)
    while span > 1:
        half = span >> 1
        low += half * (signatures[np.uint64(low + half - 1)] < signature)
        span -= half
    first = max(0, min(low - (count >> 1), len(signatures) - count))
    return first, min(first + count, len(signatures))


@step
def count_bits(word: np.uint64) -> np.int64:
    """The bits that are set. The compiler knows this idiom, and emits one instruction."""
    pairs, nibbles = np.uint64(0x5555555555555555), np.uint64(0x3333333333333333)
    word -= word >> np.uint64(1) & pairs
    word = (word & nibbles) + (word >> np.uint64(2) & nibbles)
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return np.int64(word * np.uint64(0x0101010101010101) >> np.uint64(56))
