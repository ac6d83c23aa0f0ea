"""The training positions of `match`, sorted by a 64-bit signature of what precedes each.

A signature holds a few bits for each of the last symbols, the latest at the top. Neighbours in
the sorted order therefore share their most recent context, and the count of differing bits
tells how alike the rest of it is.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vmm_core.arrays import Codes, Int32s
from vmm_core.models.jit import lean_kernel, step

Signatures: TypeAlias = NDArray[np.uint64]


class SignatureIndex(NamedTuple):
    """A run is a stretch of scored symbols. The first position of a run is not listed."""

    text: Codes
    offset: Int32s
    """For each position of the text, the symbols before it in its run."""
    place: Int32s
    """The positions, in the order of their signatures."""
    signature: Signatures
    """The signature of each `place`."""
    mark: Signatures
    """What each symbol adds to a signature, already at the top of the word."""
    bits: int


def build_index(training: Codes, marks: Int32s) -> SignatureIndex:
    """Index a packed array. `marks` gives each symbol's bits in a signature."""
    bits = max(1, int(marks.max()).bit_length())
    mark = marks.astype(np.uint64) << np.uint64(64 - bits)
    offset, signature = sign(training, mark, bits)
    place = np.flatnonzero(offset).astype(np.int32)
    place = place[np.argsort(signature[place], kind="stable")]
    return SignatureIndex(training, offset, place, signature[place], mark, bits)


def sign(codes: Codes, mark: Signatures, bits: int) -> tuple[Int32s, Signatures]:
    """The offset in its run and the signature of each position; 0 where it is not scored."""
    offset, signature = np.zeros(len(codes), np.int32), np.zeros(len(codes), np.uint64)
    _sign(codes, mark, bits, offset, signature)
    return offset, signature


@lean_kernel
def _sign(codes: Codes, mark: Signatures, bits: int, offset: Int32s, signature: Signatures) -> None:
    for at in range(1, len(codes)):
        if codes[at] >= 0 and codes[at - 1] >= 0:
            offset[at] = offset[at - 1] + 1
            signature[at] = signature[at - 1] >> np.uint64(bits) | mark[codes[at - 1]]


@step
def first_neighbour(signatures: Signatures, signature: np.uint64, count: int) -> int:
    """Where the `count` sorted signatures around `signature` begin. There must be so many."""
    low, span = 0, len(signatures)
    while span > 1:
        half = span >> 1
        low += half * (signatures[np.uint64(low + half - 1)] < signature)
        span -= half
    return max(0, min(low - (count >> 1), len(signatures) - count))


@step
def count_bits(word: np.uint64) -> np.uint64:
    """The bits that are set. The compiler knows this idiom, and emits one instruction."""
    pairs, nibbles = np.uint64(0x5555555555555555), np.uint64(0x3333333333333333)
    word -= word >> np.uint64(1) & pairs
    word = (word & nibbles) + (word >> np.uint64(2) & nibbles)
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return word * np.uint64(0x0101010101010101) >> np.uint64(56)
