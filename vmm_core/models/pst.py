"""Probabilistic suffix trees: PST and PST* (sections 3.5 and 6 of the paper)."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import Self

import numpy as np
from numpy.typing import NDArray

from vmm_core.arrays import Codes, Floats, Int32s
from vmm_core.errors import SettingError
from vmm_core.memory import require_memory
from vmm_core.models.base import Model
from vmm_core.models.index import build_index, index_memory
from vmm_core.models.predictor import Predictor
from vmm_core.models.pst_tree import (
    Criteria,
    SuffixTree,
    edge_estimates,
    sequence_counts,
    state_totals,
)
from vmm_core.models.settings import Setting, Settings
from vmm_core.models.walk import Walker

_DECADES = (0.0001, 0.001, 0.01, 0.1)
_ORDER = Setting(
    "order",
    "Longest context",
    10,
    "The most symbols to look back. The tree keeps a long context only where it helps.",
    high=256,
    prediction_grid=(5, 10, 15, 20),
    classification_grid=(10, 15, 20),
)
_GAMMA = Setting(
    "gamma",
    "Least probability",
    0.0001,
    "The probability of a symbol that never followed the context. It must be below 1 divided "
    "by the number of symbols in the alphabet. Raise it for short training data.",
    low=1e-12,
    high=0.5,
    prediction_grid=_DECADES,
    classification_grid=(0.001,),
)
_RATIO = Setting(
    "r",
    "Least change",
    1.05,
    "Keep a context only if it makes some symbol this many times more or less likely than the "
    "context one symbol shorter does.",
    low=1,
    high=1000,
)


class _SuffixTreeModel(Model):
    """The two variants differ in what makes a context a candidate."""

    order: int
    gamma: float
    r: float

    @staticmethod
    @abstractmethod
    def _evidence(walker: Walker, training: Codes) -> Int32s:
        """The counts that candidates are judged by, with shape (kinds, states)."""

    @abstractmethod
    def _candidates(self, evidence: Int32s) -> NDArray[np.bool_]:
        """Which states are candidates."""

    @abstractmethod
    def _least_count(self, training: Codes) -> int:
        """A count that every candidate reaches, so that the index can leave the rest out."""

    def _floor(self) -> float:
        return self.gamma

    def _validate(self, size: int) -> None:
        super()._validate(size)
        if size * self.gamma >= 1:
            raise SettingError(
                f"gamma must be below 1/{size} for an alphabet of {size:,} symbols, and it is "
                f"{self.gamma:g}; gamma={10.0 ** -len(str(size)):g} would work."
            )

    def _memory(self, length: int, size: int) -> int:
        return index_memory(length)

    def _train(self, training: Codes, size: int) -> Predictor:
        return next(self._trees([self], training, size))

    @classmethod
    def _trees(cls, models: Sequence[Self], training: Codes, size: int) -> Iterator[SuffixTree]:
        """Each model's tree, all on one index."""
        order = max(model.order for model in models)
        least = min(model._least_count(training) for model in models)
        walker = Walker(build_index(training, size, order, least), size)
        evidence, estimates = cls._evidence(walker, training), edge_estimates(walker.index)
        for model in models:
            criteria = Criteria(model.order, model._floor(), model.r, model.gamma)
            candidates = model._candidates(evidence).view(np.uint8)
            yield SuffixTree(walker, estimates, candidates, criteria, size)

    @classmethod
    def _grid_losses(
        cls, grid: Sequence[Settings], training: Codes, test: Codes, size: int
    ) -> Iterator[tuple[int, Floats]]:
        if not grid:
            return
        require_memory(index_memory(len(training)), f"{cls.name} on {len(training):,} symbols")
        models = [cls(**settings) for settings in grid]
        for model in models:
            model._validate(size)
        path = None
        for at, tree in enumerate(cls._trees(models, training, size)):
            path = path or tree.walker.walk(test, with_lengths=False)
            yield at, tree._losses(test, path)


class PST(_SuffixTreeModel):
    """The probabilistic suffix tree of Ron, Singer and Tishby."""

    name = "pst"
    title = "PST"
    summary = (
        "Keeps only the contexts that are frequent and that change the prediction, and predicts "
        "from the longest of them. A small model that needs plenty of training data."
    )
    settings = (
        _ORDER,
        Setting(
            "p_min",
            "Least frequency",
            0.001,
            "Consider only the contexts that come before at least this share of the training "
            "symbols. Lower it for long training data, and raise it for short.",
            high=1,
            prediction_grid=_DECADES,
            classification_grid=_DECADES,
        ),
        Setting(
            "alpha",
            "Margin",
            0.0,
            "A symbol can justify a context only if its probability there is at least "
            "(1 + margin) times the least probability.",
            high=1e6,
        ),
        _GAMMA,
        _RATIO,
    )
    p_min: float
    alpha: float

    @staticmethod
    def _evidence(walker: Walker, training: Codes) -> Int32s:
        return state_totals(walker.index)[np.newaxis]

    def _candidates(self, evidence: Int32s) -> NDArray[np.bool_]:
        return np.asarray(evidence[0] / max(evidence[0, 0], 1) >= self.p_min)

    def _least_count(self, training: Codes) -> int:
        return max(1, int(self.p_min * np.count_nonzero(training >= 0)))

    def _floor(self) -> float:
        return (1 + self.alpha) * self.gamma


class PSTStar(_SuffixTreeModel):
    """The variant for families of sequences, which picks candidates by absolute counts."""

    name = "pst-star"
    title = "PST*"
    summary = (
        "A PST for families of sequences: it keeps the contexts that recur in several members, "
        "however rare they are overall."
    )
    settings = (
        _ORDER,
        Setting(
            "min_sequences",
            "Least sequences",
            2,
            "Consider only the contexts that occur in at least this many training sequences, "
            "or in all of them where there are fewer.",
            low=1,
            high=1e6,
            classification_grid=(2, 3, 4, 5),
        ),
        Setting(
            "min_hits",
            "Least hits",
            4,
            "Consider only the contexts that some one symbol follows at least this many times.",
            low=1,
            high=1e6,
            prediction_grid=(2, 4, 8, 16, 32),
            classification_grid=(2, 3, 4),
        ),
        _GAMMA,
        _RATIO,
    )
    min_sequences: int
    min_hits: int

    @staticmethod
    def _evidence(walker: Walker, training: Codes) -> Int32s:
        index = walker.index
        if not len(index.count):
            return np.zeros((2, 1), np.int32)
        hits = np.maximum.reduceat(index.count, index.first[:-1])
        return np.stack((sequence_counts(walker, training), hits))

    def _candidates(self, evidence: Int32s) -> NDArray[np.bool_]:
        sequences, hits = evidence
        spread = sequences >= min(self.min_sequences, sequences[0])
        return np.asarray(spread & (hits >= self.min_hits))

    def _least_count(self, training: Codes) -> int:
        return self.min_hits
