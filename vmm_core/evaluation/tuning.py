"""Choosing settings by cross-validation inside the training data (the paper's section 4)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Final

import numpy as np

from vmm_core.alphabet import Alphabet
from vmm_core.arrays import END, Codes, Floats, mean_loss, pack
from vmm_core.errors import SequenceError
from vmm_core.evaluation.parallel import run_tasks
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.models.settings import Settings
from vmm_core.progress import Progress

FOLDS: Final = 5


@dataclass(frozen=True, eq=False)
class Tuning:
    """The cross-validated loss of each candidate."""

    candidates: tuple[Settings, ...]
    losses: Floats
    """Bits per symbol, with shape (candidates, folds)."""

    @cached_property
    def medians(self) -> Floats:
        return np.asarray(np.median(self.losses, axis=1))

    @property
    def best(self) -> int:
        """The candidate with the lowest median. Of equals, the first in the grid wins."""
        return int(np.argmin(self.medians))

    @property
    def chosen(self) -> Settings:
        return self.candidates[self.best]


def tune(
    spec: ModelSpec,
    alphabet: Alphabet,
    training: Sequence[Codes],
    jobs: int | None,
    progress: Progress,
) -> Tuning:
    """Score every candidate of `spec` on five folds of `training`, the only data that it sees."""
    candidates = spec.candidates("prediction", alphabet)
    progress.expect(tuning_cost(sum(map(len, training)), len(candidates)))
    return cross_validate(spec, candidates, len(alphabet), training, jobs, progress)


def tuning_cost(length: int, candidates: int) -> float:
    """Units of progress, where training on one symbol once is 1. A grid shares much work."""
    return FOLDS * length * float(np.sqrt(candidates))


def cross_validate(
    spec: ModelSpec,
    candidates: Sequence[Settings],
    size: int,
    training: Sequence[Codes],
    jobs: int | None,
    progress: Progress,
) -> Tuning:
    """As `tune`, for a caller that has announced the `tuning_cost` itself."""
    usable = [codes for codes in training if (codes >= 0).any()]
    if sum(np.count_nonzero(codes >= 0) for codes in usable) < FOLDS:
        raise SequenceError(f"Tuning needs at least {FOLDS} symbols of training data.")
    share = tuning_cost(sum(map(len, training)), len(candidates)) / (FOLDS * len(candidates))

    def score_fold(fold: int) -> Floats:
        rest, held_out = split_fold(usable, fold)
        means = np.empty(len(candidates))
        for index, losses in spec.model._grid_losses(candidates, rest, held_out, size):
            means[index] = mean_loss(losses)
            progress.advance(share, f"Tuning {spec.model.title}")
        return means

    columns = run_tasks(score_fold, range(FOLDS), jobs, progress)
    return Tuning(tuple(candidates), np.column_stack(columns))


def split_fold(training: Sequence[Codes], fold: int) -> tuple[Codes, Codes]:
    """The packed rest and the packed held-out part.

    Five or more sequences are dealt out whole. Fewer are laid end to end and cut into five
    contiguous segments with equal numbers of scored symbols.
    """
    if len(training) >= FOLDS:
        rest = (codes for index, codes in enumerate(training) if index % FOLDS != fold)
        return pack(rest), pack(training[fold::FOLDS])
    joined = pack(training)[:-1]
    scored = np.append(np.flatnonzero(joined >= 0), len(joined))
    start, stop = (scored[(len(scored) - 1) * edge // FOLDS] for edge in (fold, fold + 1))
    return _closed([joined[:start], joined[stop:]]), _closed([joined[start:stop]])


def _closed(parts: Sequence[Codes]) -> Codes:
    return pack(part[:-1] if part[-1] == END else part for part in parts if len(part))
