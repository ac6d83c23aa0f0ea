"""BI-CTW (section 3.4): one binary CTW over the symbols written out in bits, highest first.

Every bit is learned. Where the alphabet is no power of two, a bit that can only be 0 is free.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from vmm_core.arrays import Bytes, Codes, Floats, Int64s
from vmm_core.models.bit_keys import KEY_BITS, count_contexts, push
from vmm_core.models.bit_search import grouped_zeros, search
from vmm_core.models.bit_tree import BitTree, mix_tree, weigh_tree
from vmm_core.models.ctw import WeightedTreeModel, chain_rule, distinct, surprisal
from vmm_core.models.jit import lean_kernel
from vmm_core.models.predictor import Prediction, Predictor, Trace
from vmm_core.models.settings import Setting

_BATCH = 1 << 14
_LARGE_TREE = 1 << 19
_LARGE_BATCH = 1 << 17
_ENTROPY_BATCH = 1 << 20
_MOST_BRANCHES = 1 << 13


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

    def _train(self, training: Codes, size: int) -> Predictor:
        chains = weigh_tree(count_contexts(training, _width(size), self.order), self.order)
        return _BitPredictor(mix_tree(chains, self.order), size)

    def _memory(self, length: int, size: int) -> int:
        """The counts alone. `weigh_tree` checks for the rest, once it knows how much that is."""
        return 24 * length * _width(size)

    @classmethod
    def _sweep(
        cls, orders: Sequence[int], training: Codes, test: Codes, size: int
    ) -> Iterator[Floats]:
        contexts = count_contexts(training, _width(size), orders[0])
        for order in orders:
            yield _BitPredictor(mix_tree(weigh_tree(contexts, order), order), size).losses(test)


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
            at_end = np.ones(len(keys[batch]), np.bool_)
            entropy[batch], bits = self._entropy(self._width, keys[batch], lengths[batch], at_end)
            matched[batch] = self._whole_symbols(bits)
        entropy[codes < 0], matched[codes < 0] = np.nan, 0
        return Trace(losses, entropy, matched)

    def predict(self, context: Codes) -> Prediction:
        symbols = np.arange(self._size, dtype=np.int32)
        keys, lengths = self._contexts(np.append(context[-KEY_BITS:], symbols[0]))
        keys, lengths = keys[-1:].repeat(self._size), lengths[-1:].repeat(self._size)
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
        large = len(self._tree.nodes) > _LARGE_TREE
        step = _LARGE_BATCH if large else _BATCH
        for start in range(0, len(codes), step):
            batch = slice(start, start + step)
            bits = width * len(codes[batch])
            spelled = np.empty(bits, np.int64), np.empty(bits, np.uint8)
            _spell(keys[batch], lengths[batch], codes[batch], width, order, *spelled)
            zero = (
                grouped_zeros(self._tree, *spelled) if large else search(self._tree, *spelled).zero
            )
            _multiply(zero, codes[batch], width, self._size, result[batch])
        return result

    def _entropy(
        self, left: int, keys: Int64s, lengths: Bytes, at_end: NDArray[np.bool_]
    ) -> tuple[Floats, Bytes]:
        """The entropy of the `left` last bits of a symbol after each context; and the bits matched.

        `at_end` marks where the symbol so far spells the last code, so that a bit may be forced.
        The chain rule branches on each bit. Contexts that leave the tree at the same place
        predict alike from there on, and are merged, so the tree bounds the work at each bit.
        """
        zeros, chains, matched = search(self._tree, keys, lengths)
        if left == 0:
            return np.zeros(len(keys)), matched
        place = chains.astype(np.int64) << 7 | matched
        firsts, numbers = distinct(place << 2 | (matched == lengths) << 1 | at_end)
        at_end, end_bit = at_end[firsts], (self._size - 1) >> (left - 1) & 1
        free = ~at_end | bool(end_bit)
        zeros = np.where(free, zeros[firsts], 1.0)
        after = np.zeros((2, len(firsts)))
        if left > 1:
            then_zero = (keys[firsts].view(np.uint64) >> 1).view(np.int64)
            longer = np.minimum(lengths[firsts] + 1, self._tree.order)
            branches = (
                (then_zero, longer, ~free),
                (then_zero[free] | -1 << 63, longer[free], at_end[free]),
            )
            if len(firsts) > _MOST_BRANCHES:  # Taken one at a time, each stays in the cache.
                below = np.concatenate([self._entropy(left - 1, *one)[0] for one in branches])
            else:
                keys, lengths, at_end = map(np.concatenate, zip(*branches, strict=True))
                below = self._entropy(left - 1, keys, lengths, at_end)[0]
            after[0], after[1, free] = below[: len(firsts)], below[len(firsts) :]
        _sum_entropies(zeros, after)
        return zeros[numbers], matched


@lean_kernel
def _follow(codes: Codes, width: int, order: int, keys: Int64s, lengths: Bytes) -> None:
    """The context before each code, and its length in bits."""
    key = length = 0
    for at in range(len(codes)):
        keys[at], lengths[at] = key, length
        for place in range(width):
            key = push(key, codes[at] >> (width - 1 - place) & 1)
        length = min(length + width, order) if codes[at] >= 0 else 0


@lean_kernel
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


@lean_kernel
def _multiply(zeros: Floats, codes: Codes, width: int, size: int, result: Floats) -> None:
    """From the probabilities of a 0, those of the codes. A bit is forced if a 1 spells no code."""
    for at in range(len(codes)):
        code, product = codes[at], 1.0
        for done in range(width):
            place = width - 1 - done
            bit, forced = code >> place & 1, (code >> place | 1) << place >= size
            product *= max(bit + (1 - 2 * bit) * zeros[at * width + done], 1.0 * forced)
        result[at] = product if code >= 0 else np.nan


@lean_kernel
def _sum_entropies(zeros: Floats, after: Floats) -> None:
    """Replace each probability of a 0 by the entropy of that bit and of the bits `after` it."""
    for at in range(len(zeros)):
        zeros[at] = chain_rule(zeros[at], after[0, at], after[1, at])
