"""Model files (`.vmmm`). They hold the training symbols, and the model is trained again."""

import os

import numpy as np

from vmm_core.arrays import END
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.evaluation.training import Fit, SavedModel, Span, StoredSequence
from vmm_core.files import PathLike
from vmm_core.models.base import Model
from vmm_core.models.registry import make_model
from vmm_core.storage import basics
from vmm_core.storage.archive import ArchiveWriter, Format, read_archive, text

MODEL = Format("model", 1)


def write_model(saved: SavedModel, path: PathLike) -> None:
    writer = ArchiveWriter()
    content = {
        "algorithm": saved.fit.algorithm,
        "settings": dict(saved.fit.settings),
        "alphabet": basics.dump_alphabet(saved.fit.alphabet),
        "kind": saved.kind,
        "encoding": basics.dump_encoding(saved.encoding),
        "training": [
            {"name": span.sequence.name, "codes": writer.add(span.codes)}
            for span in saved.fit.training
        ],
    }
    writer.write(path, MODEL, content)


def read_model(path: PathLike) -> SavedModel:
    with read_archive(path, MODEL) as reader:
        content = reader.content
        alphabet = basics.load_alphabet(content["alphabet"])
        spec = ModelSpec(content["algorithm"], content["settings"])
        training = tuple(
            Span.whole(
                StoredSequence(
                    text(entry["name"]), basics.load_codes(reader, entry["codes"], alphabet)
                )
            )
            for entry in content["training"]
        )
        return SavedModel(
            Fit(spec.algorithm, spec.candidates("prediction", alphabet)[0], alphabet, training),
            content["kind"] and basics.load_kind(content["kind"]),
            basics.load_encoding(content["encoding"]),
            os.fspath(path),
        )


def describe_model(model: Model) -> SavedModel:
    """The stored form of a trained model."""
    fitted = model._fitted
    pieces = np.split(fitted.training, np.flatnonzero(fitted.training == END) + 1)[:-1]
    training = tuple(
        Span.whole(StoredSequence(f"sequence {number}", piece[:-1]))
        for number, piece in enumerate(pieces, 1)
    )
    return SavedModel(Fit(model.name, fitted.settings, fitted.alphabet, training))


def restore_model(saved: SavedModel) -> Model:
    fit = saved.fit
    codes = [span.codes for span in fit.training]
    return make_model(fit.algorithm, **fit.settings).fit(codes, fit.alphabet)
