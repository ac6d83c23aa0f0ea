"""Choosing settings by cross-validation within the training items."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vmm_core.arrays import Floats
from vmm_core.errors import SequenceError
from vmm_core.evaluation.classification.engine import Engine, Examples, Scores, work
from vmm_core.evaluation.classification.splits import deal
from vmm_core.models.settings import Settings

INNER_FOLDS = 5


@dataclass(frozen=True, eq=False)
class Search:
    """How each entry of a grid fared on the inner folds."""

    errors: Floats
    losses: Floats
    """The bits per symbol of the items under their own classes."""

    @property
    def best(self) -> int:
        """The entry with the lowest error, then the lowest loss, then the first."""
        return int(np.lexsort((self.losses, self.errors))[0])


def search(engine: Engine, training: Examples, grid: Sequence[Settings], seed: int) -> Search:
    """Try each entry on `training`, which is all that this function ever sees."""
    folds = deal(training.labels, training.relatives, INNER_FOLDS, (seed,))
    tally = _Tally(training, len(grid))
    engine.score_folds(training, folds, dict.fromkeys(np.unique(folds).tolist(), grid), tally.add)
    # An item whose whole class fell into one inner fold is lost under every entry alike.
    fair = np.isfinite(tally.own[0])
    if not fair.any():
        member = "sequences" if training.relatives is None else "families"
        raise SequenceError(f"Tuning needs a class with two {member} or more in training.")
    symbols = np.count_nonzero(training.joined(np.flatnonzero(fair)) >= 0)
    errors = (tally.winner != training.labels)[:, fair].mean(axis=1)
    return Search(errors, tally.own[:, fair].sum(axis=1) / max(symbols, 1))


def search_work(classes: int, trained: int, entries: int) -> int:
    """About the units of progress that a search takes."""
    return entries * work(classes, (INNER_FOLDS - 1) * trained, trained)


class _Tally:
    """The winner so far for each entry and item, so that no entry × item × class array is held."""

    def __init__(self, examples: Examples, entries: int) -> None:
        shape = (entries, len(examples.labels))
        self.own = np.full(shape, np.inf)
        self.winner = np.full(shape, examples.classes, np.int32)
        self._least = np.full(shape, np.inf)
        self._labels = examples.labels
        self._lock = threading.Lock()

    def add(self, scores: Scores) -> None:
        items, label, entry, bits = scores
        own = self._labels[items] == label
        self.own[entry, items[own]] = bits[own]
        with self._lock:
            least, winner = self._least[entry], self.winner[entry]
            before = least[items]
            # A tie goes to the first class, whichever task happens to finish first.
            wins = (bits < before) | ((bits == before) & (label < winner[items]))
            least[items[wins]] = bits[wins]
            winner[items[wins]] = label
