"""The functions of the Python API that join several layers."""

import os
import warnings
from collections.abc import Iterable
from typing import Any

from vmm_core.alphabet import Alphabet, NamedSequence, SequenceLike, encode_training
from vmm_core.encodings.encode import encode
from vmm_core.encodings.sequence import Encoding, EncodingName
from vmm_core.errors import InputError
from vmm_core.evaluation.classification.estimator import VMMClassifier
from vmm_core.evaluation.spec import Grid, ModelSpec
from vmm_core.evaluation.tuning import tune
from vmm_core.files import PathLike
from vmm_core.formats.load import load
from vmm_core.models.base import Model
from vmm_core.models.registry import make_model
from vmm_core.models.settings import Value
from vmm_core.progress import Progress
from vmm_core.storage import classifier_file, model_file
from vmm_core.storage.archive import read_archive


def read_sequences(
    *paths: PathLike, format: str = "auto", encoding: EncodingName = "paper", melody: bool = False
) -> list[NamedSequence]:
    """The channels, records or lines of files and folders, as `vmm encode` lists them.

    A named file that cannot be read raises `InputError`. Each line of the import report, and
    each bad file in a folder, is a warning.
    """
    loaded = load(paths, format)
    named = set(map(os.path.abspath, paths))
    for failure in loaded.failures:
        if not failure.stray and os.path.abspath(failure.path) in named:
            raise InputError(failure.message)
        warnings.warn(failure.message, stacklevel=2)
    for document in loaded.documents:
        for notice in document.notices:
            warnings.warn(f"{document.path}: {notice.action}: {notice.message}", stacklevel=2)
    sequences = encode(loaded.documents, Encoding(encoding, melody))
    return [NamedSequence(s.file, s.name, s.alphabet, s.codes) for s in sequences]


def tune_model(
    name: str,
    sequences: Iterable[SequenceLike],
    alphabet: Alphabet | None = None,
    *,
    grid: Grid | None = None,
    jobs: int | None = None,
    **settings: Value,
) -> Model:
    """A model trained on `sequences`, its other settings chosen by cross-validation within them.

    >>> tune_model("ppm-c", ["aab" * 20], grid={"order": (0, 2)}).get_params()["order"]
    2
    """
    spec = ModelSpec(name, settings, tune=True, grid=grid or {})
    alphabet, codes = encode_training(sequences, alphabet)
    tuning = tune(spec, alphabet, codes, jobs, Progress())
    return make_model(name, **tuning.chosen).fit(codes, alphabet)


def save_model(model: Model | VMMClassifier, path: PathLike) -> None:
    """Write a trained model (`.vmmm`) or classifier (`.vmmc`)."""
    if isinstance(model, VMMClassifier):
        classifier_file.write_classifier(classifier_file.describe_classifier(model), path)
    else:
        model_file.write_model(model_file.describe_model(model), path)


def load_model(path: PathLike) -> Any:
    """The trained `Model` or `VMMClassifier` in a file, whichever was saved."""
    with read_archive(path, model_file.MODEL, classifier_file.CLASSIFIER) as archive:
        found = archive.content["format"]
    if found == model_file.MODEL.name:
        return model_file.restore_model(model_file.read_model(path))
    return classifier_file.restore_classifier(classifier_file.read_classifier(path))
