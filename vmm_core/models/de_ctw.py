"""DE-CTW (section 3.4): a Huffman tree splits the alphabet into binary problems, each with a CTW.

Every problem takes its context from the whole sequence, over the whole alphabet.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from vmm_core.arrays import Codes, Floats, Int32s
from vmm_core.models.ctw import WeightedTreeModel, lean, stopping, surprisal
from vmm_core.models.de_forest import NONE, PRIOR, Forest, grow_forest, huffman_tree
from vmm_core.models.index import build_index, index_memory
from vmm_core.models.jit import kernel
from vmm_core.models.predictor import Prediction, Predictor, Trace
from vmm_core.models.settings import Setting
from vmm_core.models.walk import Walker
from vmm_core.progress import cancel_flag

_RAN_OUT = 0
"""The reach of a context that ends at the start of its sequence or at the order."""


class DECTW(WeightedTreeModel):
    """Decomposed context tree weighting, with Volf's estimator."""

    name = "de-ctw"
    title = "DE-CTW"
    summary = (
        "Narrows the next symbol down by yes-or-no questions, and answers each with a blend of "
        "all context lengths. It was the best predictor in the paper, and needs little tuning."
    )
    settings = (
        Setting(
            "order",
            "Longest context",
            8,
            "How many symbols the model looks back at most. It learns for itself how far to "
            "trust long contexts, so more is slower but seldom worse. Try 32 for music.",
            high=1000,
            prediction_grid=(2, 4, 8, 16, 32),
            classification_grid=(4, 8),
        ),
    )

    @classmethod
    def _predictors(cls, training: Codes, size: int, orders: Sequence[int]) -> Iterator[Predictor]:
        walker = Walker(build_index(training, size, max(orders)), size)
        huffman = huffman_tree(training, size)
        for order in orders:
            yield _ForestPredictor(walker, grow_forest(walker.index, huffman, order), order)

    def _memory(self, length: int, size: int) -> int:
        """The index alone. `grow_forest` checks for the rest, once it knows how much that is."""
        return index_memory(length)


class _ForestPredictor(Predictor):
    def __init__(self, walker: Walker, forest: Forest, order: int) -> None:
        self._walker = walker
        self._forest = forest
        self._order = order

    def losses(self, codes: Codes) -> Floats:
        states, reaches, _ = self._locate(codes)
        return surprisal(self._probabilities(states, reaches, codes))

    def trace(self, codes: Codes) -> Trace:
        states, reaches, lengths = self._locate(codes)
        losses = surprisal(self._probabilities(states, reaches, codes))
        places, inverse = np.unique(states.astype(np.int64) << 32 | reaches, return_inverse=True)
        distinct, scratch = np.empty(len(places)), np.empty(len(self._forest.words))
        _entropies(self._forest, self._subtree_entropy, places, scratch, distinct, cancel_flag())
        entropy = distinct[inverse]
        entropy[codes < 0], lengths[codes < 0] = np.nan, 0
        return Trace(losses, entropy, lengths)

    def predict(self, context: Codes) -> Prediction:
        codes = np.append(context[max(0, len(context) - self._order) :], np.int32(0))
        symbols = np.arange(len(self._forest.words), dtype=np.int32)
        states, reaches, lengths = (last[-1:].repeat(len(symbols)) for last in self._locate(codes))
        return Prediction(self._probabilities(states, reaches, symbols), int(lengths[0]))

    def _locate(self, codes: Codes) -> tuple[Int32s, Int32s, Int32s]:
        """Per position: the state, the nodes of its chain that match, and the context's length."""
        states, lengths, reaches = self._walker.walk(codes)
        _clip(
            self._forest.versions,
            self._walker.index.link,
            self._order,
            codes,
            states,
            lengths,
            reaches,
        )
        return states, reaches, lengths

    def _probabilities(self, states: Int32s, reaches: Int32s, codes: Codes) -> Floats:
        result = np.empty(len(codes))
        _multiply(self._forest, self._order, states, reaches, codes, result, cancel_flag())
        return result

    @cached_property
    def _subtree_entropy(self) -> Floats:
        return np.zeros(1)


@kernel
def _clip(versions, link, order, codes, states, lengths, reaches):
    available = 0
    for at in range(len(codes)):
        state, length = states[at], min(lengths[at], order)
        while versions[state]["top"] >= order:
            state = link[state]
        states[at], lengths[at] = state, length
        reaches[at] = (
            _RAN_OUT if length == min(available, order) else length - versions[state]["top"]
        )
        available = available + 1 if codes[at] >= 0 else 0


@kernel
def _multiply(forest, order, states, reaches, codes, result, cancel):
    words, versions, entries = forest
    for at in range(len(codes)):
        if cancel[0]:
            return
        code, reach = codes[at], reaches[at]
        version = versions[states[at]]
        word, entry_at, product = words[max(code, 0)], version["root"], 1.0
        if version["lone"] != NONE:
            lone = words[version["lone"]]
            pull = lean(version["count"], 0, PRIOR) * (stopping(reach) if reach else 1.0)
            while word > 1:
                entry, bit = entries[entry_at], word & 1
                zero = entry["zero"] + entry["weight"] * pull * (1 - 2 * (lone & 1))
                product *= bit + (1 - 2 * bit) * zero
                pull *= bit == lone & 1
                word, lone, entry_at = word >> 1, lone >> 1, entry["after"][bit]
        else:
            whole = (
                1.0 if version["depth"] == order else stopping(version["depth"] - version["top"])
            )
            missed = 1 - stopping(reach) / whole if reach else 0.0
            while word > 1:
                entry, bit = entries[entry_at], word & 1
                zero = entry["zero"]
                if (missed != 0 or reach == _RAN_OUT) and entry_at >= version["root"]:
                    if reach:
                        zero += missed * (entries[entry["above"]]["zero"] - zero)
                    else:
                        zero += entry["weight"] * lean(
                            entry["counts"][0], entry["counts"][1], PRIOR
                        )
                product *= bit + (1 - 2 * bit) * zero
                word, entry_at = word >> 1, entry["after"][bit]
        result[at] = product if code >= 0 else np.nan
