"""Classifier files (`.vmmc`). They hold each class's training symbols, as model files do."""

import itertools
from collections.abc import Sequence

import numpy as np

from vmm_core.alphabet import Alphabet
from vmm_core.arrays import END
from vmm_core.encodings.sequence import Encoding
from vmm_core.errors import OutputError
from vmm_core.evaluation.classification.estimator import VMMClassifier
from vmm_core.evaluation.classification.items import Item
from vmm_core.evaluation.classification.trained import Trained
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.files import PathLike
from vmm_core.progress import Progress
from vmm_core.storage import basics
from vmm_core.storage.archive import (
    ArchiveReader,
    ArchiveWriter,
    Format,
    Json,
    expect,
    read_archive,
    text,
)

CLASSIFIER = Format("classifier", 1)


def write_classifier(trained: Trained, path: PathLike, progress: Progress | None = None) -> None:
    if not all(isinstance(label, str | int | float) for label in trained.classes):
        raise OutputError(f"Cannot write {path}: the labels must be strings or numbers.")
    writer = ArchiveWriter()
    content = {
        "algorithm": trained.spec.algorithm,
        "settings": dict(trained.spec.settings),
        "alphabet": basics.dump_alphabet(trained.alphabet),
        "kind": trained.kind,
        "encoding": basics.dump_encoding(trained.encoding),
        "classes": trained.classes,
        "labels": writer.add(trained.labels),
        "training": dump_items(trained.items, writer),
    }
    writer.write(path, CLASSIFIER, content, progress)


def read_classifier(path: PathLike) -> Trained:
    with read_archive(path, CLASSIFIER) as reader:
        content = reader.content
        alphabet = basics.load_alphabet(content["alphabet"])
        given = ModelSpec(content["algorithm"], content["settings"])
        classes = tuple(content["classes"])
        items = load_items(content["training"], reader, alphabet)
        labels = reader.array(content["labels"], np.int32, len(items))
        expect(all(isinstance(label, str | int | float) for label in classes))
        expect(labels.ndim == 1 and len(set(classes)) == len(classes) > 1)
        expect(np.unique(labels).tolist() == list(range(len(classes))))
        return Trained(
            ModelSpec(given.algorithm, given.candidates("classification", alphabet)[0]),
            alphabet,
            classes,
            items,
            labels,
            content["kind"] and basics.load_kind(content["kind"]),
            basics.load_encoding(content["encoding"]) or Encoding(),
        )


def describe_classifier(classifier: VMMClassifier) -> Trained:
    """The stored form of a trained classifier."""
    return classifier._fitted.trained


def restore_classifier(trained: Trained) -> VMMClassifier:
    classifier = VMMClassifier(trained.spec.algorithm, alphabet=trained.alphabet)
    return classifier.set_params(**trained.spec.settings)._adopt(trained)


def dump_items(items: Sequence[Item], writer: ArchiveWriter) -> Json:
    """Items that stand without their files: their names, and their codes end to end."""
    return {
        "names": [item.name for item in items],
        "lengths": writer.add(np.array([len(item.codes) for item in items], np.int64)),
        "codes": writer.add(np.concatenate([np.empty(0, np.int32), *(i.codes for i in items)])),
    }


def load_items(entry: Json, reader: ArchiveReader, alphabet: Alphabet) -> tuple[Item, ...]:
    """Kernels index by code without checking, so every code and every item's end is checked."""
    names = list(map(text, entry["names"]))
    lengths = reader.array(entry["lengths"], np.int64, len(names))
    codes = reader.array(entry["codes"], np.int32, int(lengths.sum()))
    stops = np.cumsum(lengths)
    expect(codes.ndim == lengths.ndim == 1 and ((lengths > 0) & (lengths <= len(codes))).all())
    expect(((codes >= END) & (codes < len(alphabet))).all() and (codes[stops - 1] == END).all())
    spans = itertools.pairwise([0, *stops.tolist()])
    return tuple(Item(name, "", codes[a:b]) for name, (a, b) in zip(names, spans, strict=True))
