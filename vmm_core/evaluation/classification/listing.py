"""A run's results over all its groups at once, as the columns of two long lists."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vmm_core.arrays import Floats, Int64s
from vmm_core.evaluation.classification.dataset import UNKNOWN, Dataset, Problem
from vmm_core.evaluation.classification.items import Item
from vmm_core.evaluation.classification.metrics import ClassScores, class_scores, confusion
from vmm_core.evaluation.classification.result import TOP, Outcome, Run


@dataclass(frozen=True, eq=False)
class Predictions:
    """One entry a tested item. Labels index `dataset.classes`, or are `UNKNOWN`."""

    dataset: Dataset
    items: Sequence[Item]
    truth: Int64s
    ranked: Int64s
    """With shape (n, `TOP`). It is filled up with `UNKNOWN` where a group has fewer classes."""
    margins: Floats

    @cached_property
    def wrong(self) -> NDArray[np.bool_]:
        wrong: NDArray[np.bool_] = (self.truth != UNKNOWN) & (self.truth != self.ranked[:, 0])
        return wrong

    @cached_property
    def headers(self) -> list[str]:
        return [item.header for item in self.items]

    def place(self, entry: int) -> tuple[int, int]:
        """The group of an entry, and its row in that group's results."""
        return _place([len(problem.tested) for problem in self.dataset.problems], entry)

    def matching(self, text: str, mistakes_only: bool) -> Int64s:
        """The entries with `text` in the header, the true class or the predicted one."""
        kept = self.wrong if mistakes_only else np.ones(len(self.items), bool)
        if text := text.strip().casefold():
            named = [i for i, name in enumerate(self.dataset.classes) if text in name.casefold()]
            in_header = np.array([text in header.casefold() for header in self.headers])
            kept = kept & (
                in_header | np.isin(self.ranked[:, 0], named) | np.isin(self.truth, named)
            )
        return np.flatnonzero(kept)


class ClassList(NamedTuple):
    """One entry for each of `dataset.classes`."""

    scores: ClassScores
    taken_for: Int64s
    """The class that got most of this one's mistakes, or `UNKNOWN` if it has none."""


def list_predictions(dataset: Dataset, run: Run) -> Predictions:
    groups = _groups(dataset, run)
    ranked = [
        np.pad(
            _shifted(o.ranked, first),
            ((0, 0), (0, TOP - o.ranked.shape[1])),
            constant_values=UNKNOWN,
        )
        for first, _, o in groups
    ]
    return Predictions(
        dataset,
        [p.items[index] for p in dataset.problems for index in p.tested.tolist()],
        np.concatenate([_shifted(p.truth, first) for first, p, _ in groups]),
        np.concatenate(ranked),
        np.concatenate([outcome.margins for outcome in run.outcomes]),
    )


def list_classes(dataset: Dataset, run: Run) -> ClassList:
    scores, taken_for = [], []
    for first, problem, outcome in _groups(dataset, run):
        mistakes = confusion(problem, outcome)
        np.fill_diagonal(mistakes, 0)
        scores.append(class_scores(problem, outcome))
        taken_for.append(np.where(mistakes.any(axis=1), first + mistakes.argmax(axis=1), UNKNOWN))
    columns = map(np.concatenate, zip(*scores, strict=True))
    return ClassList(ClassScores(*columns), np.concatenate(taken_for))


def class_place(dataset: Dataset, label: int) -> tuple[int, int]:
    """The group of one of `dataset.classes`, and its label within that group."""
    return _place([len(problem.classes) for problem in dataset.problems], label)


def _groups(dataset: Dataset, run: Run) -> list[tuple[int, Problem, Outcome]]:
    """Each group, with the index of its first class."""
    firsts = np.cumsum([0, *(len(problem.classes) for problem in dataset.problems[:-1])])
    return list(zip(firsts.tolist(), dataset.problems, run.outcomes, strict=True))


def _shifted(labels: NDArray[np.int32], first: int) -> Int64s:
    return np.where(labels == UNKNOWN, UNKNOWN, labels.astype(np.int64) + first)


def _place(sizes: Sequence[int], index: int) -> tuple[int, int]:
    group = int(np.searchsorted(np.cumsum(sizes), index, side="right"))
    return group, index - sum(sizes[:group])
