"""From documents to a `Dataset`: encode, label, filter and split."""

import zlib
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from vmm_core.alphabet import Alphabet
from vmm_core.encodings.encode import encode, recode
from vmm_core.encodings.sequence import Encoding
from vmm_core.errors import SequenceError, SettingError
from vmm_core.evaluation.classification.dataset import TRAINING, UNKNOWN, Dataset, Mode, Problem
from vmm_core.evaluation.classification.design import Design, depth
from vmm_core.evaluation.classification.items import Item, gather, main_kind, noun
from vmm_core.evaluation.classification.labels import (
    SOURCE_TITLES,
    detect_source,
    find_labels,
    natural_key,
    scop_name,
)
from vmm_core.evaluation.classification.sieve import Entry, Sieve, content
from vmm_core.evaluation.classification.splits import deal
from vmm_core.formats.document import Document, Kind
from vmm_core.progress import check_cancelled


def prepare(
    documents: Sequence[Document],
    design: Design,
    mode: Mode = "cross-validation",
    test_documents: Sequence[Document] = (),
    spared: Collection[str] = (),
) -> Dataset:
    """The problems to solve. A test set with no label of the training set is taken as new.

    The alphabet comes from `documents` alone, so no model depends on the test items.
    The classes in `spared` stay however small they are.
    """
    if not documents:
        raise SequenceError("There is nothing to learn the classes from.")
    kind = main_kind(documents)
    items = gather(encode([d for d in documents if d.kind == kind], design.encoding))
    alphabet = items[0].sequences[0].alphabet
    others = foreign_items(test_documents, kind, design.encoding, alphabet)
    check_cancelled()
    design = _settled(design, mode, items, kind)

    labels, table_notices = find_labels(items + (others if mode == "test" else []), design)
    notices = [f"{PurePath(design.argument).name}: {n.action}: {n.message}" for n in table_notices]
    if mode == "test" and set(labels[len(items) :]).isdisjoint(filter(None, labels[: len(items)])):
        mode = "new"
        notices.append("No label of the test set occurs in training, so it is classified as new.")
    check_cancelled()
    grouped = design.labels == "scop" and design.level != "class" and mode != "new"
    entries = [
        Entry(item, label, label.split(".")[0] if grouped else "all", _family(item, design))
        for item, label in zip(items + others, labels, strict=False)
    ]

    training = Sieve(documents, kind, entries[: len(items)])
    test = Sieve(
        test_documents, kind, entries[len(items) :] if mode == "test" else map(Entry, others)
    )
    _sift_items(training, design)
    if mode == "test":
        _sift_items(test, design, training.entries)
    # A class of one cannot be both learned and tested.
    least = max(design.min_members, 2 if mode == "cross-validation" else 1)
    training.keep_classes_of(least, test.entries, spared)
    _sift_classes(training, design, mode, kind)
    if mode == "test":
        classes = training.labels()
        test.keep("in classes that are not trained", lambda entry: entry.label in classes)
    if test_documents:
        require_items(test, kind)
    return Dataset(
        design,
        mode,
        kind,
        alphabet,
        _problems(training.entries, test.entries, design, mode),
        tuple(documents),
        training.census,
        tuple(test_documents),
        test.census if test_documents else None,
        tuple(notices),
    )


def foreign_items(
    documents: Sequence[Document], kind: Kind, encoding: Encoding, alphabet: Alphabet
) -> list[Item]:
    """The items of other documents, in the training set's alphabet."""
    suitable = [document for document in documents if document.kind == kind]
    if documents and not suitable:
        raise SequenceError(
            f"{documents[0].name} was read as {documents[0].kind}, "
            f"but the classes were learned from {kind}."
        )
    coded = encode(suitable, encoding) if suitable else []
    return gather(s if s.alphabet == alphabet else recode(s, alphabet) for s in coded)


def require_items(test: Sieve, kind: Kind) -> None:
    if not test.entries:
        raise SequenceError(f"Nothing is left to classify: {test.census.describe(kind)}.")


def _settled(design: Design, mode: Mode, items: Sequence[Item], kind: Kind) -> Design:
    """The design with its source of labels found, once it is known to make sense."""
    source = detect_source(items) if design.labels == "auto" else design.labels
    if source is None:
        raise SequenceError(
            f"These {noun(kind)} carry no labels. Put each class in a file or folder of its own, "
            "or give a table of ids and labels, or a regular expression that finds the label. "
            "To have their classes named, give them as new, beside labelled ones or a classifier."
        )
    if design.split != "random":
        if mode != "cross-validation":
            raise SettingError(f"A split by {design.split} applies to cross-validation only.")
        if source == "scop" and depth(design.split) <= depth(design.level):
            raise SettingError(
                f"Holding out a whole {design.split} leaves nothing to learn that {design.level} "
                "from. Choose a broader level or a finer split."
            )
    return replace(design, labels=source)


def _family(item: Item, design: Design) -> str:
    return "" if design.split == "random" else scop_name(item, design.split)


def _sift_items(sieve: Sieve, design: Design, training: Sequence[Entry] = ()) -> None:
    unlabelled = f"with no SCOP {design.level}" if design.labels == "scop" else "without a label"
    sieve.keep(unlabelled, lambda entry: entry.label)
    if not design.keep_identical:
        sieve.keep_distinct()
        trained = {content(entry.item) for entry in training}
        sieve.keep("identical to one in training", lambda entry: content(entry.item) not in trained)
    if design.split != "random":
        sieve.keep(f"with no SCOP {design.split}", lambda entry: entry.family)


def _sift_classes(sieve: Sieve, design: Design, mode: Mode, kind: Kind) -> None:
    if design.split != "random":
        reason = f"in classes of a single {design.split}"
        sieve.keep_varied(reason, lambda entry: entry.label, lambda entry: entry.family)
    reason = "with no other class to be told from"
    sieve.keep_varied(reason, lambda entry: entry.group, lambda entry: entry.label)
    if not sieve.entries:
        raise SequenceError(
            f"Classifying needs two classes or more. With labels from the "
            f"{SOURCE_TITLES[design.labels]}: {sieve.census.describe(kind)}."
        )
    if mode == "cross-validation" and design.folds > len(sieve.entries):
        raise SettingError(f"{len(sieve.entries)} {noun(kind)} cannot fill {design.folds} folds.")


def _problems(
    training: list[Entry], test: list[Entry], design: Design, mode: Mode
) -> tuple[Problem, ...]:
    problems = []
    for group in sorted({entry.group for entry in test or training}):
        trained = [entry for entry in training if entry.group == group]
        entries = trained + [entry for entry in test if entry.group == group]
        classes = tuple(sorted({entry.label for entry in trained}, key=natural_key))
        numbers = {label: number for number, label in enumerate(classes)}
        labels = np.array([numbers.get(entry.label, UNKNOWN) for entry in entries], np.int32)
        relatives = None
        if design.split != "random":
            families = [entry.family for entry in entries]
            relatives = np.unique(families, return_inverse=True)[1].astype(np.int32)
        if mode == "cross-validation":
            # A seed of its own keeps a group's folds the same whatever other groups are loaded.
            folds = deal(labels, relatives, design.folds, (design.seed, zlib.crc32(group.encode())))
        else:
            folds = np.zeros(len(entries), np.int32)
            folds[: len(trained)] = TRAINING
        items = tuple(entry.item for entry in entries)
        problems.append(Problem(group, classes, items, labels, folds, relatives))
    return tuple(problems)
