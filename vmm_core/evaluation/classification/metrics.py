"""Error rates, per-class scores and confusions."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Floats, Int64s
from vmm_core.evaluation.classification.dataset import Dataset, Problem
from vmm_core.evaluation.classification.result import Outcome, Run
from vmm_core.models.settings import Settings

WEIGHTED = "weighted"


class Summary(NamedTuple):
    """One algorithm on one group, or on all of them weighted by their sizes."""

    group: str
    classes: int
    sequences: int
    error: float
    sem: float
    """The standard error over the folds' error rates; with a test set, over its items."""
    balanced_accuracy: float
    """The mean recall of the classes that were tested."""
    top5_accuracy: float
    baseline_error: float
    """The error of always naming the largest class."""
    own_loss: float
    """The mean, over items, of the bits per symbol under the true class (the paper's Table 7)."""
    own_loss_sem: float
    seconds: float
    settings: Settings
    """The settings that were used, or that tuning chose most often."""

    @property
    def accuracy(self) -> float:
        return 1 - self.error

    @property
    def baseline_accuracy(self) -> float:
        return 1 - self.baseline_error


class ClassScores(NamedTuple):
    """One entry a class. NaN where there is nothing to divide by."""

    tested: Int64s
    predicted: Int64s
    precision: Floats
    recall: Floats
    f1: Floats


class Confused(NamedTuple):
    """Items of one class that were taken for another."""

    true: int
    predicted: int
    items: int
    share: float
    """Of the true class."""


def summarize(dataset: Dataset, run: Run) -> list[Summary]:
    """A row for each group, and then the row `weighted`. Labels must be known."""
    everything = range(len(dataset.problems))
    rows = [_summary(dataset.problems[i].group, dataset, run, [i]) for i in everything]
    return [*rows, _summary(WEIGHTED, dataset, run, everything)]


def confusion(problem: Problem, outcome: Outcome) -> Int64s:
    """Counts with a row for each true class and a column for each predicted one."""
    size = len(problem.classes)
    cells = problem.truth.astype(np.int64) * size + outcome.predicted
    return np.bincount(cells, minlength=size * size).reshape(size, size)


def shares(counts: Int64s) -> Floats:
    """Each cell of a confusion matrix as a share of its true class."""
    result: Floats = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    return result


def class_scores(problem: Problem, outcome: Outcome) -> ClassScores:
    size, truth = len(problem.classes), problem.truth
    tested = np.bincount(truth, minlength=size)
    predicted = np.bincount(outcome.predicted, minlength=size)
    right = np.bincount(truth[truth == outcome.predicted], minlength=size)
    with np.errstate(invalid="ignore"):
        f1 = 2 * right / (tested + predicted)
        return ClassScores(tested, predicted, right / predicted, right / tested, f1)


def most_confused(counts: Int64s) -> list[Confused]:
    """Every kind of mistake, the commonest first."""
    totals = counts.sum(axis=1)
    pairs = [
        Confused(true, guess, int(counts[true, guess]), float(counts[true, guess] / totals[true]))
        for true, guess in np.argwhere(counts).tolist()
        if true != guess
    ]
    return sorted(pairs, key=lambda pair: (-pair.items, -pair.share))


def cell_rows(
    problem: Problem, outcome: Outcome, true: int, predicted: int
) -> tuple[Int64s, Floats]:
    """The rows in one cell of the matrix, and the bits by which each went there, widest first.

    That is the lead over the runner-up for a right cell, and over the true class for a wrong one.
    """
    rows = np.flatnonzero((problem.truth == true) & (outcome.predicted == predicted))
    beaten = outcome.bits[rows, 1] if true == predicted else outcome.own_bits[rows]
    leads = beaten - outcome.bits[rows, 0]
    order = np.argsort(-leads, kind="stable")
    return rows[order], leads[order]


def winners(rows: Sequence[Summary | None], field: str) -> list[int]:
    """Which of two rows or more are best in a field. Only for an accuracy is higher better."""
    values = np.array([math.nan if row is None else getattr(row, field) for row in rows])
    if np.count_nonzero(~np.isnan(values)) < 2:
        return []
    best = np.nanmax(values) if field.endswith("accuracy") else np.nanmin(values)
    return list(np.flatnonzero(values == best).tolist())


def _summary(group: str, dataset: Dataset, run: Run, which: Sequence[int]) -> Summary:
    pairs = [(dataset.problems[i], run.outcomes[i]) for i in which]
    wrong = np.concatenate([o.predicted != p.truth for p, o in pairs]).astype(np.float64)
    folds = np.concatenate([p.folds[p.tested] for p, _ in pairs])
    by_fold = np.array([wrong[folds == fold].mean() for fold in np.unique(folds)])
    recalls = np.concatenate([class_scores(p, o).recall for p, o in pairs])
    near = np.concatenate([(o.ranked == p.truth[:, None]).any(axis=1) for p, o in pairs])
    own = np.concatenate([o.own_bits / p.scored for p, o in pairs])
    own = own[np.isfinite(own)]
    used = Counter(
        tuple(run.settings(i, fold).items())
        for i in which
        for fold in dataset.problems[i].fold_numbers
    )
    return Summary(
        group,
        sum(len(p.classes) for p, _ in pairs),
        len(wrong),
        float(wrong.mean()),
        _sem(by_fold if dataset.mode == "cross-validation" else wrong),
        float(np.nanmean(recalls)),
        float(near.mean()),
        float(np.concatenate([_majority(p, dataset) != p.truth for p, _ in pairs]).mean()),
        float(own.mean()) if own.size else math.nan,
        _sem(own),
        sum(o.seconds for _, o in pairs),
        dict(used.most_common(1)[0][0]),
    )


def _majority(problem: Problem, dataset: Dataset) -> int:
    """The largest class, outside any test set.

    It is not chosen for each fold apart. With whole families held out, the largest class in
    training tends to be the one that the fold lacks, and the baseline would be worse than chance.
    """
    labels = problem.labels
    if dataset.mode != "cross-validation":
        labels = np.delete(labels, problem.tested)
    return int(np.bincount(labels).argmax())


def _sem(values: Floats) -> float:
    return float(values.std(ddof=1) / math.sqrt(len(values))) if len(values) > 1 else math.nan
