"""BI-CTW (section 3.4): one binary CTW over the symbols written out in bits, highest first.

Every bit is learned. Where the alphabet is no power of two, a bit that can only be 0 is free.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from vmm_core.arrays import Bytes, Codes, Floats, Int64s
from vmm_core.models.bit_keys import KEY_BITS, count_contexts, push
from vmm_core.models.bit_search import Found, search
from vmm_core.models.bit_tree import BitTree, mix_tree, tree_memory, weigh_tree
from vmm_core.models.ctw import WeightedTreeModel, binary_entropy, distinct, surprisal
from vmm_core.models.jit import kernel
from vmm_core.models.predictor import Prediction, Predictor, Trace
from vmm_core.models.settings import Setting

_BATCH = 1 << 14
_ENTROPY_BATCH = 1 << 20


class BICTW(WeightedTreeModel):
    """Binary context tree weighting, with the KT estimator."""

    name = "bi-ctw"
    title = "BI-CTW"
    summary = (
        "Writes each symbol in bits, and predicts bit by bit with a blend of all context "
        "lengths. It suits alphabets of two or four symbols best."
    )
    settings = (
        Setting(
            "order",
            "Longest context (bits)",
            32,
            "How far back the model looks, in bits. A byte takes 8 bits, an amino acid 5 and a "
            "symbol of the paper's music encoding 4. More is slower, and seldom worse.",
            high=KEY_BITS,
            prediction_grid=(8, 16, 32, 64),
            classification_grid=(8, 16, 32),
        ),
    )

    @classmethod
    def _predictors(cls, training: Codes, size: int, orders: Sequence[int]) -> Iterator[Predictor]:
        contexts = count_contexts(training, _width(size), max(orders))
        for order in orders:
            yield _BitPredictor(mix_tree(weigh_tree(contexts, order), order), size)

    def _memory(self, length: int, size: int) -> int:
        bits = length * _width(size)
        return 24 * bits + tree_memory(bits, self.order)


def _width(size: int) -> int:
    return (size - 1).bit_length()


class _BitPredictor(Predictor):
    def __init__(self, tree: BitTree, size: int) -> None:
        self._tree = tree
        self._size = size
        self._width = _width(size)

    def losses(self, codes: Codes) -> Floats:
        return surprisal(self._probabilities(*self._contexts(codes), codes))

    def trace(self, codes: Codes) -> Trace:
        keys, lengths = self._contexts(codes)
        losses = surprisal(self._probabilities(keys, lengths, codes))
        entropy, matched = np.empty(len(codes)), np.empty(len(codes), np.int32)
        for start in range(0, len(codes), _ENTROPY_BATCH):
            batch = slice(start, start + _ENTROPY_BATCH)
            found = search(self._tree, keys[batch], lengths[batch])
            entropy[batch] = self._entropy(keys[batch], lengths[batch], found)
            matched[batch] = self._whole_symbols(found.matched)
        entropy[codes < 0], matched[codes < 0] = np.nan, 0
        return Trace(losses, entropy, matched)

    def predict(self, context: Codes) -> Prediction:
        symbols = np.arange(self._size, dtype=np.int32)
        contexts = self._contexts(np.append(context[-KEY_BITS:], symbols[0]))
        keys, lengths = (part[-1:].repeat(self._size) for part in contexts)
        matched = self._whole_symbols(search(self._tree, keys[:1], lengths[:1]).matched)
        return Prediction(self._probabilities(keys, lengths, symbols), int(matched[0]))

    def _whole_symbols(self, bits: Bytes) -> Bytes:
        return bits // max(self._width, 1)

    def _contexts(self, codes: Codes) -> tuple[Int64s, Bytes]:
        keys, lengths = np.empty(len(codes), np.int64), np.empty(len(codes), np.uint8)
        _follow(codes, self._width, self._tree.order, keys, lengths)
        return keys, lengths

    def _probabilities(self, keys: Int64s, lengths: Bytes, codes: Codes) -> Floats:
        """The probability of each code after its context."""
        result, width, order = np.empty(len(codes)), self._width, self._tree.order
        for start in range(0, len(codes), _BATCH):
            batch = slice(start, start + _BATCH)
            bits = width * len(codes[batch])
            spelled = np.empty(bits, np.int64), np.empty(bits, np.uint8)
            _spell(keys[batch], lengths[batch], codes[batch], width, order, *spelled)
            zero = search(self._tree, *spelled).zero
            _multiply(zero, codes[batch], width, self._size, result[batch])
        return result

    def _entropy(self, keys: Int64s, lengths: Bytes, found: Found) -> Floats:
        """Branch on one bit of the symbol after another, then sum by the chain rule.

        Contexts that leave the tree at the same place predict alike from there on. They are
        merged at every bit, so the work grows with the tree and not with the alphabet.
        """
        at_end = np.full(len(keys), self._size < 1 << self._width)  # Still spells the last code.
        levels = []
        for place in reversed(range(self._width)):
            ran_out = found.matched == lengths
            spot = found.node.astype(np.int64) << 7 | found.matched
            firsts, numbers = distinct(spot << 2 | ran_out << 1 | at_end)
            end_bit = (self._size - 1) >> place & 1
            forced = at_end[firsts] & (end_bit == 0)
            levels.append((np.where(forced, 1.0, found.zero[firsts]), numbers))
            if place:
                keys = (keys[firsts].view(np.uint64) >> 1).view(np.int64).repeat(2)
                keys[1::2] |= -1 << 63
                lengths = np.minimum(lengths[firsts] + 1, self._tree.order).repeat(2)
                at_end = at_end[firsts].repeat(2)
                at_end[1 - end_bit :: 2] = False
                found = search(self._tree, keys, lengths)
        entropy = np.zeros(2 * len(keys))
        for zero, numbers in reversed(levels):
            _chain_rule(zero, entropy)
            entropy = zero[numbers]
        return entropy if levels else entropy[::2]


@kernel
def _follow(codes: Codes, width: int, order: int, keys: Int64s, lengths: Bytes) -> None:
    """The context before each code, and its length in bits."""
    key = length = 0
    for at in range(len(codes)):
        keys[at], lengths[at] = key, length
        for place in range(width):
            key = push(key, codes[at] >> (width - 1 - place) & 1)
        length = min(length + width, order) if codes[at] >= 0 else 0


@kernel
def _spell(
    keys: Int64s,
    lengths: Bytes,
    codes: Codes,
    width: int,
    order: int,
    bit_keys: Int64s,
    bit_lengths: Bytes,
) -> None:
    """From the context of each code, that of each of its bits."""
    for at in range(len(codes)):
        key, length, code = keys[at], lengths[at], codes[at]
        for done in range(width):
            bit_keys[at * width + done] = key
            bit_lengths[at * width + done] = min(length + done, order)
            key = push(key, code >> (width - 1 - done) & 1)


@kernel
def _multiply(zeros: Floats, codes: Codes, width: int, size: int, result: Floats) -> None:
    for at in range(len(codes)):
        code, product = codes[at], 1.0
        for done in range(width):
            place = width - 1 - done
            bit, forced = code >> place & 1, (code >> place | 1) << place >= size
            product *= max(bit + (1 - 2 * bit) * zeros[at * width + done], 1.0 * forced)
        result[at] = product if code >= 0 else np.nan


@kernel
def _chain_rule(zeros: Floats, after: Floats) -> None:
    """Replace each probability of a 0 by the entropy of that bit and of the bits `after` it."""
    for at in range(len(zeros)):
        zero = zeros[at]
        zeros[at] = binary_entropy(zero) + zero * after[2 * at] + (1 - zero) * after[2 * at + 1]
