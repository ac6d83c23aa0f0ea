"""Prediction by partial match, method C (section 3.2 of the paper)."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import cast

import numpy as np

from vmm_core.arrays import Codes, Floats
from vmm_core.models.base import Model
from vmm_core.models.grids import group_grid
from vmm_core.models.index import build_index, index_memory
from vmm_core.models.ppm_entropy import entropies, summarize
from vmm_core.models.ppm_weights import Rules, score, score_plain, weigh
from vmm_core.models.predictor import Predictor
from vmm_core.models.settings import ADAPTIVE, Setting, Settings
from vmm_core.models.walk import IndexPredictor, Path, Walker, shorten
from vmm_core.progress import cancel_flag


class PPMC(Model):
    """PPM-C.

    >>> model = PPMC(order=2).fit(["abracadabra"])
    >>> round(1 / float(model.predict_proba("ra")[model.alphabet.symbols.index("d")]))
    12
    """

    name = "ppm-c"
    title = "PPM-C"
    summary = (
        "Predicts from the longest context that training saw, and falls back to shorter ones "
        "for a symbol that never followed it. Fast, and among the paper's best on text and music."
    )
    settings = (
        Setting(
            "order",
            "Longest context",
            5,
            "The most symbols to look back. About 5 suits text, 1 or 2 a single protein, and "
            "10 or more music in the paper's encoding, where a note takes many symbols.",
            high=256,
            prediction_grid=tuple(range(1, 20, 2)),
            classification_grid=(1, 3, 5, 7, 9),
        ),
        Setting(
            "exclusion",
            "Exclusion",
            True,
            "On falling back to a shorter context, leave out the symbols that the longer one "
            "has ruled out.",
        ),
        Setting(
            "update_exclusion",
            "Update exclusion",
            False,
            "Count a symbol in a shorter context only when the longer one had not seen it yet. "
            "This usually predicts better; the paper's equations go without it.",
        ),
        ADAPTIVE,
    )
    order: int
    exclusion: bool
    update_exclusion: bool
    adaptive: bool

    def _train(self, training: Codes, size: int) -> Predictor:
        if self.adaptive:
            from vmm_core.models.adaptive_ppm import adaptive_ppm

            return adaptive_ppm(training, size, self.order, self.exclusion, self.update_exclusion)
        rules = Rules(size, self.order, self.exclusion, self.update_exclusion)
        return _FrozenPPM(Walker(build_index(training, size, self.order), size), rules)

    def _memory(self, length: int, size: int) -> int:
        return index_memory(length)

    @classmethod
    def _grid_losses(
        cls, grid: Sequence[Settings], training: Codes, test: Codes, size: int
    ) -> Iterator[tuple[int, Floats]]:
        """One index and one walk, at the highest order, serve all the lower ones."""
        for group in group_grid(grid, "order"):
            highest = cls(**grid[group[-1]])
            if highest.adaptive or len(group) == 1:
                for at in group:
                    yield at, cls(**grid[at])._predictor(training, size).losses(test)
                continue
            frozen = cast(_FrozenPPM, highest._predictor(training, size))
            path = frozen.walker.walk(test)
            for at in reversed(group):
                order = int(grid[at]["order"])
                shorten(frozen.walker.index, path, order, cancel_flag())
                yield at, frozen.losses_at(order, test, path)


class _FrozenPPM(IndexPredictor):
    def __init__(self, walker: Walker, rules: Rules) -> None:
        self.walker = walker
        self._rules = rules
        self._losses_need_lengths = not rules.plain
        self._weights = weigh(walker.index, rules)

    def losses_at(self, order: int, codes: Codes, path: Path) -> Floats:
        losses = np.empty(len(codes))
        if self._rules.plain:
            score_plain(self._weights, codes, path, losses)
        else:
            rules = self._rules._replace(order=order)
            score(self.walker.index, self._weights, rules, codes, path, losses, cancel_flag())
        return losses

    def _losses(self, codes: Codes, path: Path) -> Floats:
        return self.losses_at(self._rules.order, codes, path)

    def _entropy(self, path: Path) -> Floats:
        entropy = np.empty(len(path.state))
        entropies(
            self.walker.index, self._weights, self._rules, self._sums, path, entropy, cancel_flag()
        )
        return entropy

    @cached_property
    def _sums(self) -> Floats:
        sums = np.empty((len(self.walker.index.link), 3))
        summarize(self.walker.index, self._weights, self._rules, sums, cancel_flag())
        return sums
