"""Scoring items under each class's model. One task trains one class and streams a fold through."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from vmm_core.alphabet import Alphabet
from vmm_core.arrays import Codes, Floats, Int32s, Int64s
from vmm_core.evaluation.parallel import run_tasks
from vmm_core.models.base import Model
from vmm_core.models.jit import kernel
from vmm_core.models.settings import Settings
from vmm_core.progress import Progress


class Examples(NamedTuple):
    """Items as plain arrays: the packed codes of each, its class, and its family if that counts."""

    codes: Sequence[Codes]
    labels: Int32s
    classes: int
    relatives: Int32s | None = None

    def take(self, chosen: Int64s) -> "Examples":
        relatives = None if self.relatives is None else self.relatives[chosen]
        codes = [self.codes[index] for index in chosen.tolist()]
        return Examples(codes, self.labels[chosen], self.classes, relatives)

    def joined(self, chosen: Int64s) -> Codes:
        """Some items, at least one, in one packed array."""
        return np.concatenate([self.codes[index] for index in chosen.tolist()])

    def lengths(self) -> Int64s:
        return np.fromiter(map(len, self.codes), np.int64, len(self.codes))


class Scores(NamedTuple):
    """The bits that one class's model, under one entry of the grid, spent on some items."""

    items: Int64s
    label: int
    entry: int
    bits: Floats


Receiver: TypeAlias = Callable[[Scores], None]


@dataclass(frozen=True)
class Engine:
    """An algorithm and an alphabet, with the means to run tasks."""

    model: type[Model]
    alphabet: Alphabet
    jobs: int | None
    progress: Progress

    def score_folds(
        self,
        examples: Examples,
        folds: Int32s,
        grids: Mapping[int, Sequence[Settings]],
        receive: Receiver,
    ) -> None:
        """Score each fold in `grids` under models of every class, trained on all other items.

        `receive` is called on the working threads, in any order. A class with nothing left to
        train on yields no scores. Progress advances by `work` for each fold and entry.
        """
        lengths, size = examples.lengths(), len(self.alphabet)
        members = [np.flatnonzero(examples.labels == label) for label in range(examples.classes)]
        tested = {fold: np.flatnonzero(folds == fold) for fold in grids}
        tests = {fold: examples.joined(items) for fold, items in tested.items()}
        stops = {fold: np.cumsum(lengths[items]) for fold, items in tested.items()}

        def score(task: tuple[int, int]) -> None:
            label, fold = task
            grid, test = grids[fold], tests[fold]
            trained = members[label][folds[members[label]] != fold]
            if not trained.size:
                self.progress.advance(len(test) * len(grid))
                return
            training = examples.joined(trained)
            for entry, losses in self.model._grid_losses(grid, training, test, size):
                receive(Scores(tested[fold], label, entry, item_bits(losses, stops[fold])))
                self.progress.advance(len(test) + len(training))

        # The largest classes go first, so that no core is left with a long task at the end.
        largest = sorted(range(examples.classes), key=lambda label: -lengths[members[label]].sum())
        tasks = [(label, fold) for label in largest for fold in grids]
        run_tasks(score, tasks, self.jobs, self.progress)


def work(classes: int, trained: int, tested: int) -> int:
    """The units of progress for training on so many codes and testing so many."""
    return classes * tested + trained


def item_bits(losses: Floats, stops: Int64s) -> Floats:
    """The sum of the losses of each item, where item i ends before `stops[i]`."""
    bits = np.empty(len(stops))
    _sum_scored(losses, stops, bits)
    return bits


@kernel
def _sum_scored(losses: Floats, stops: Int64s, bits: Floats) -> None:
    start = 0
    for item in range(len(stops)):
        total = 0.0
        for loss in losses[start : stops[item]]:
            if loss == loss:  # Not NaN.
                total += loss
        bits[item] = total
        start = stops[item]
