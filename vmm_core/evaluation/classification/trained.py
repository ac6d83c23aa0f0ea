"""A classifier that was trained on all its items, to be saved and applied to new ones."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np

from vmm_core.alphabet import Alphabet
from vmm_core.arrays import Int32s
from vmm_core.encodings.sequence import Encoding
from vmm_core.evaluation.classification.dataset import TRAINING, UNKNOWN, Census, Dataset, Problem
from vmm_core.evaluation.classification.design import Design
from vmm_core.evaluation.classification.engine import Engine, Examples
from vmm_core.evaluation.classification.items import Item, main_kind
from vmm_core.evaluation.classification.prepare import foreign_items, prepare, require_items
from vmm_core.evaluation.classification.run import examples_of
from vmm_core.evaluation.classification.search import search, search_work
from vmm_core.evaluation.classification.sieve import Entry, Sieve
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.formats.document import Document, Kind
from vmm_core.models.settings import Settings
from vmm_core.progress import Progress

Label: TypeAlias = str | int | float


@dataclass(frozen=True, eq=False)
class Trained:
    """Complete settings and the training items of each class, from which the models follow."""

    spec: ModelSpec
    alphabet: Alphabet
    classes: tuple[Label, ...]
    items: tuple[Item, ...]
    labels: Int32s
    kind: Kind | None = None
    """The kind of file that it learned from. None if it was trained in Python."""
    encoding: Encoding = field(default_factory=Encoding)


def train(
    tested: Dataset, spec: ModelSpec, jobs: int | None = None, progress: Progress | None = None
) -> Trained:
    """A classifier of everything that a dataset learns from. It has all the classes of that.

    There is one for all groups, since a new protein's SCOP class is unknown too.
    """
    design = replace(tested.design, split="random")
    dataset = prepare(tested.documents, design, "new", spared=tested.classes)
    (problem,) = dataset.problems
    engine = Engine(spec.model, dataset.alphabet, jobs, progress or Progress())
    settings = choose_settings(engine, spec, examples_of(problem), design.seed)
    return Trained(
        ModelSpec(spec.algorithm, settings),
        dataset.alphabet,
        problem.classes,
        problem.items,
        problem.labels,
        dataset.kind,
        design.encoding,
    )


def choose_settings(engine: Engine, spec: ModelSpec, examples: Examples, seed: int) -> Settings:
    """The spec's complete settings, tuned on all the examples if it asks for that."""
    grid = spec.candidates("classification", engine.alphabet)
    if len(grid) == 1:
        return grid[0]
    units = search_work(examples.classes, int(examples.lengths().sum()), len(grid))
    engine.progress.expect(units, f"Tuning {spec.model.title}")
    return grid[search(engine, examples, grid, seed).best]


def prepare_new(trained: Trained, documents: Sequence[Document], path: str) -> Dataset:
    """The dataset in which the classifier saved at `path` meets new items."""
    kind = trained.kind or main_kind(documents)
    found = foreign_items(documents, kind, trained.encoding, trained.alphabet)
    new = Sieve(documents, kind, map(Entry, found))
    require_items(new, kind)
    counts = [len(trained.items), len(new.entries)]
    problem = Problem(
        "all",
        tuple(map(str, trained.classes)),
        (*trained.items, *(entry.item for entry in new.entries)),
        np.concatenate((trained.labels, np.full(counts[1], UNKNOWN, np.int32))),
        np.repeat(np.array([TRAINING, 0], np.int32), counts),
    )
    return Dataset(
        Design(encoding=trained.encoding),
        "new",
        kind,
        trained.alphabet,
        (problem,),
        (),
        Census(counts[0]),
        tuple(documents),
        new.census,
        classifier_path=path,
    )
