"""Labelled items, ready to classify, with an account of those that were left out."""

from dataclasses import dataclass
from functools import cached_property
from typing import Final, Literal, NamedTuple, TypeAlias

import numpy as np

from vmm_core.alphabet import Alphabet
from vmm_core.arrays import Int32s, Int64s
from vmm_core.evaluation.classification.design import Design
from vmm_core.evaluation.classification.items import Item, noun
from vmm_core.formats.document import Document, Kind

Mode: TypeAlias = Literal["cross-validation", "test", "new"]

TRAINING: Final = -1
"""The fold of an item that is only ever trained on."""

UNKNOWN: Final = -1
"""The label of a new item."""


class Dropped(NamedTuple):
    """Items that were left out for one reason, with the classes that went with them."""

    reason: str
    items: int
    classes: int = 0

    def __str__(self) -> str:
        classes = f" ({self.classes:,} class{'es' * (self.classes != 1)})" if self.classes else ""
        return f"{self.items:,} {self.reason}{classes}"


class Census(NamedTuple):
    """What became of the items that were found. Each is kept, or dropped for one reason."""

    found: int
    dropped: tuple[Dropped, ...] = ()

    @property
    def kept(self) -> int:
        return self.found - sum(dropped.items for dropped in self.dropped)

    def describe(self, kind: Kind) -> str:
        """
        >>> Census(9, (Dropped("without a label", 2),)).describe("fasta")
        '9 sequences found, 7 kept; left out: 2 without a label'
        """
        text = f"{self.found:,} {noun(kind, self.found)} found, {self.kept:,} kept"
        return f"{text}; left out: {', '.join(map(str, self.dropped))}" if self.dropped else text


@dataclass(frozen=True, eq=False)
class Problem:
    """Classes to tell apart: those within one SCOP class, or all there are.

    The arrays have one entry an item. A fold's items are tested with models of all the others.
    """

    group: str
    classes: tuple[str, ...]
    items: tuple[Item, ...]
    labels: Int32s
    """An index into `classes`, or `UNKNOWN`."""
    folds: Int32s
    """From 0, or `TRAINING`. A test set, or a set of new items, is the one fold 0."""
    relatives: Int32s | None = None
    """The number of each item's family or superfamily, where those are held out whole."""

    @cached_property
    def tested(self) -> Int64s:
        """The items that get a prediction. Results have one row for each, in this order."""
        return np.flatnonzero(self.folds != TRAINING)

    @cached_property
    def truth(self) -> Int32s:
        """The label of each tested item."""
        return self.labels[self.tested]

    @cached_property
    def fold_numbers(self) -> tuple[int, ...]:
        """The folds that hold an item."""
        return tuple(np.unique(self.folds[self.tested]).tolist())

    @cached_property
    def scored(self) -> Int64s:
        """How many symbols of each tested item get a loss."""
        return np.array([self.items[i].scored for i in self.tested.tolist()], np.int64)

    def sizes(self, tested: bool) -> Int64s:
        """For each class, how many items are tested, or how many only train."""
        chosen = ((self.folds != TRAINING) == tested) & (self.labels != UNKNOWN)
        return np.bincount(self.labels[chosen], minlength=len(self.classes))

    def family_counts(self) -> Int64s:
        """For each class, how many families or superfamilies it has. Those must be held out."""
        assert self.relatives is not None
        labels = np.unique(np.stack((self.labels, self.relatives)), axis=1)[0]
        return np.bincount(labels, minlength=len(self.classes))

    def first_members(self) -> list[Item]:
        """One item of each class."""
        labels, firsts = np.unique(self.labels, return_index=True)
        return [self.items[index] for index in firsts[labels != UNKNOWN].tolist()]

    def item(self, row: int) -> Item:
        """The tested item in a row of the results."""
        return self.items[int(self.tested[row])]


@dataclass(frozen=True, eq=False)
class Dataset:
    """Everything that a run needs apart from the algorithms. It is also the run's preview."""

    design: Design
    """With the source of labels that was used in place of `auto`."""
    mode: Mode
    kind: Kind
    alphabet: Alphabet
    problems: tuple[Problem, ...]
    documents: tuple[Document, ...]
    census: Census
    test_documents: tuple[Document, ...] = ()
    """The test set, or the new items."""
    test_census: Census | None = None
    notices: tuple[str, ...] = ()
    classifier_path: str = ""
    """The saved classifier that the training items came from, in place of `documents`."""

    @cached_property
    def classes(self) -> tuple[str, ...]:
        """The classes of every group, one group after the other."""
        return tuple(name for problem in self.problems for name in problem.classes)

    @property
    def class_count(self) -> int:
        return len(self.classes)

    @property
    def sources(self) -> list[str]:
        """Every file that was read."""
        table = self.design.argument if self.design.labels == "table" else ""
        paths = [document.path for document in (*self.documents, *self.test_documents)]
        return [*paths, *filter(None, (table, self.classifier_path))]

    def same_experiment(self, other: "Dataset") -> bool:
        """Whether the two were prepared from the same files in the same way."""
        names = ("design", "mode", "documents", "test_documents", "classifier_path")
        return all(getattr(self, name) == getattr(other, name) for name in names)

    def report(self) -> list[str]:
        """Sentences that account for every item."""
        lines = [f"{self.census.describe(self.kind)}."]
        if self.test_census is not None:
            other = "Test set" if self.mode == "test" else "To classify"
            lines = [f"Training: {lines[0]}", f"{other}: {self.test_census.describe(self.kind)}."]
        return [*lines, *self.notices]
