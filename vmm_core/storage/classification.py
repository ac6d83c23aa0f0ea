"""The stored form of a classification result, within a workspace."""

from typing import get_args

import numpy as np

from vmm_core.alphabet import Alphabet
from vmm_core.encodings.sequence import Encoding
from vmm_core.evaluation.classification.dataset import (
    TRAINING,
    UNKNOWN,
    Census,
    Dataset,
    Dropped,
    Mode,
    Problem,
)
from vmm_core.evaluation.classification.design import Design
from vmm_core.evaluation.classification.items import make_item
from vmm_core.evaluation.classification.result import TOP, Classification, Outcome, Run
from vmm_core.evaluation.classification.search import Search
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.storage import basics
from vmm_core.storage.archive import ArchiveReader, ArchiveWriter, Json, expect, text, whole
from vmm_core.storage.catalog import CatalogReader, CatalogWriter
from vmm_core.storage.classifier_file import dump_items, load_items


def dump_classification(result: Classification, writer: CatalogWriter) -> Json:
    dataset, design = result.dataset, result.dataset.design
    return {
        "design": {
            "labels": design.labels,
            "argument": design.argument,
            "level": design.level,
            "min_members": design.min_members,
            "folds": design.folds,
            "seed": design.seed,
            "split": design.split,
            "keep_identical": design.keep_identical,
            "encoding": basics.dump_encoding(design.encoding),
        },
        "mode": dataset.mode,
        "kind": dataset.kind,
        "alphabet": writer.alphabet(dataset.alphabet),
        "problems": [_dump_problem(problem, writer) for problem in dataset.problems],
        "documents": writer.document.each(dataset.documents),
        "census": _dump_census(dataset.census),
        "test_documents": writer.document.each(dataset.test_documents),
        "test_census": dataset.test_census and _dump_census(dataset.test_census),
        "notices": dataset.notices,
        "classifier_path": dataset.classifier_path,
        "runs": [_dump_run(run, writer) for run in result.runs],
    }


def load_classification(entry: Json, reader: CatalogReader) -> Classification:
    stored, alphabet = entry["design"], reader.alphabet(entry["alphabet"])
    expect(entry["mode"] in get_args(Mode) and entry["problems"])
    dataset = Dataset(
        Design(
            stored["labels"],
            text(stored["argument"]),
            stored["level"],
            whole(stored["min_members"]),
            whole(stored["folds"]),
            whole(stored["seed"]),
            stored["split"],
            basics.load_encoding(stored["encoding"]) or Encoding(),
            bool(stored["keep_identical"]),
        ),
        entry["mode"],
        basics.load_kind(entry["kind"]),
        alphabet,
        tuple(_load_problem(problem, reader, alphabet) for problem in entry["problems"]),
        reader.document.each(entry["documents"]),
        _load_census(entry["census"]),
        reader.document.each(entry["test_documents"]),
        entry["test_census"] and _load_census(entry["test_census"]),
        tuple(map(text, entry["notices"])),
        text(entry["classifier_path"]),
    )
    expect(dataset.mode == "new" or all(UNKNOWN not in p.labels for p in dataset.problems))
    runs = tuple(_load_run(run, dataset, reader.archive) for run in entry["runs"])
    return Classification(dataset, runs)


def _dump_census(census: Census) -> Json:
    return {"found": census.found, "dropped": [list(dropped) for dropped in census.dropped]}


def _load_census(entry: Json) -> Census:
    dropped = (Dropped(text(why), whole(n), whole(classes)) for why, n, classes in entry["dropped"])
    return Census(whole(entry["found"]), tuple(dropped))


def _dump_problem(problem: Problem, writer: CatalogWriter) -> Json:
    return {
        "group": problem.group,
        "classes": problem.classes,
        # The items of a saved classifier have no documents, and come first.
        "detached": dump_items([item for item in problem.items if not item.sequences], writer),
        "items": [writer.sequence.each(i.sequences) for i in problem.items if i.sequences],
        "labels": writer.add(problem.labels),
        "folds": writer.add(problem.folds),
        "relatives": writer.add(problem.relatives),
    }


def _load_problem(entry: Json, reader: CatalogReader, alphabet: Alphabet) -> Problem:
    archive, classes = reader.archive, tuple(map(text, entry["classes"]))
    items = load_items(entry["detached"], archive, alphabet)
    items += tuple(make_item(reader.sequence.each(numbers)) for numbers in entry["items"])
    labels = archive.array(entry["labels"], np.int32, len(items))
    folds = archive.array(entry["folds"], np.int32, len(items))
    relatives = archive.optional(entry["relatives"], np.int32, len(items))
    expect(all(s.alphabet == alphabet for item in items for s in item.sequences))
    expect(len(classes) > 1 and labels.min() >= UNKNOWN and labels.max() < len(classes))
    expect(labels.ndim == folds.ndim == 1 and folds.min() >= TRAINING and folds.max() >= 0)
    return Problem(text(entry["group"]), classes, items, labels, folds, relatives)


def _dump_run(run: Run, writer: ArchiveWriter) -> Json:
    return {
        "spec": basics.dump_spec(run.spec),
        "grid": [dict(settings) for settings in run.grid],
        "failure": run.failure,
        "outcomes": [
            {
                "ranked": writer.add(outcome.ranked),
                "bits": writer.add(outcome.bits),
                "own_bits": writer.add(outcome.own_bits),
                "searches": [
                    [fold, writer.add(found.errors), writer.add(found.losses)]
                    for fold, found in outcome.searches.items()
                ],
                "seconds": outcome.seconds,
            }
            for outcome in run.outcomes
        ],
    }


def _load_run(entry: Json, dataset: Dataset, archive: ArchiveReader) -> Run:
    spec = basics.load_spec(entry["spec"])
    if entry["failure"]:
        return Run(spec, failure=text(entry["failure"]))
    grid = tuple(ModelSpec(spec.algorithm, settings).settings for settings in entry["grid"])
    expect(grid and all(len(settings) == len(spec.model.settings) for settings in grid))
    pairs = zip(entry["outcomes"], dataset.problems, strict=True)
    return Run(spec, grid, tuple(_load_outcome(*pair, len(grid), archive) for pair in pairs))


def _load_outcome(entry: Json, problem: Problem, entries: int, archive: ArchiveReader) -> Outcome:
    rows, classes = len(problem.tested), len(problem.classes)
    ranked = archive.array(entry["ranked"], np.int32)
    bits = archive.array(entry["bits"], np.float64)
    searches = {
        whole(fold): Search(*(archive.array(array, np.float64, entries) for array in arrays))
        for fold, *arrays in entry["searches"]
    }
    expect(ranked.shape == bits.shape == (rows, min(TOP, classes)))
    expect(ranked.min() >= 0 and ranked.max() < classes)
    expect(tuple(searches) in ((), problem.fold_numbers))
    own_bits = archive.array(entry["own_bits"], np.float64, rows)
    return Outcome(ranked, bits, own_bits, searches, float(entry["seconds"]))
