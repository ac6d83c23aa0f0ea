"""DE-CTW (section 3.4): a Huffman tree splits the alphabet into binary problems, each with a CTW.

Every problem takes its context from the whole sequence, over the whole alphabet.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from vmm_core.arrays import Codes, Floats, Int32s
from vmm_core.models.ctw import WeightedTreeModel, distinct, surprisal
from vmm_core.models.de_forest import Forest, grow_forest, huffman_tree
from vmm_core.models.de_predict import clip, entropies, probabilities, sum_entropies
from vmm_core.models.index import build_index, index_memory
from vmm_core.models.predictor import Prediction, Predictor, Trace
from vmm_core.models.settings import Setting
from vmm_core.models.walk import Walker
from vmm_core.progress import cancel_flag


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

    def _train(self, training: Codes, size: int) -> Predictor:
        index = build_index(training, size, self.order)
        forest = grow_forest(index, huffman_tree(training, size), self.order)
        return _ForestPredictor(Walker(index, size), forest)

    @classmethod
    def _sweep(
        cls, orders: Sequence[int], training: Codes, test: Codes, size: int
    ) -> Iterator[Floats]:
        index, huffman = build_index(training, size, orders[0]), huffman_tree(training, size)
        states, lengths, _ = Walker(index, size).walk(test)
        reaches = np.empty_like(states)
        for order in orders:
            forest = grow_forest(index, huffman, order)
            clip(forest.versions, index.link, order, test, states, lengths, reaches)
            yield surprisal(probabilities(forest, states, reaches, test))
            del forest  # Before the next one grows.

    def _memory(self, length: int, size: int) -> int:
        """The index alone. `grow_forest` checks for the rest, once it knows how much that is."""
        return index_memory(length)


class _ForestPredictor(Predictor):
    def __init__(self, walker: Walker, forest: Forest) -> None:
        self._walker = walker
        self._forest = forest

    def losses(self, codes: Codes) -> Floats:
        states, reaches, _ = self._locate(codes)
        return surprisal(probabilities(self._forest, states, reaches, codes))

    def trace(self, codes: Codes) -> Trace:
        states, reaches, lengths = self._locate(codes)
        losses = surprisal(probabilities(self._forest, states, reaches, codes))
        firsts, numbers = distinct(states.astype(np.int64) << 32 | reaches)
        result, scratch = np.empty(len(firsts)), np.zeros(len(self._forest.words))
        places = states[firsts], reaches[firsts]
        entropies(self._forest, self._entropy_below, *places, scratch, result, cancel_flag())
        entropy = result[numbers]
        entropy[codes < 0], lengths[codes < 0] = np.nan, 0
        return Trace(losses, entropy, lengths)

    def predict(self, context: Codes) -> Prediction:
        codes = np.append(context[max(0, len(context) - self._forest.order) :], np.int32(0))
        symbols = np.arange(len(self._forest.words), dtype=np.int32)
        states, reaches, lengths = (last[-1:].repeat(len(symbols)) for last in self._locate(codes))
        return Prediction(probabilities(self._forest, states, reaches, symbols), int(lengths[0]))

    def _locate(self, codes: Codes) -> tuple[Int32s, Int32s, Int32s]:
        """Per position: the state, the reach and the length of the context."""
        states, lengths, _ = self._walker.walk(codes)
        reaches, link = np.empty_like(states), self._walker.index.link
        clip(self._forest.versions, link, self._forest.order, codes, states, lengths, reaches)
        return states, reaches, lengths

    @cached_property
    def _entropy_below(self) -> Floats:
        below = np.zeros(len(self._forest.entries) + 1)
        sum_entropies(self._forest, below, cancel_flag())
        return below
