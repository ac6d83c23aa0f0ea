"""Workspaces (`.vmmw`): the loaded sequences, the settings and the results in one file."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from vmm_core.encodings.sequence import CodedSequence, Encoding
from vmm_core.evaluation.classification.result import Classification
from vmm_core.evaluation.scores import ScoreRun
from vmm_core.evaluation.training import SavedModel
from vmm_core.files import PathLike
from vmm_core.formats.document import Document, Failure
from vmm_core.progress import Progress
from vmm_core.storage import basics
from vmm_core.storage.archive import Format, Json, read_archive, text
from vmm_core.storage.catalog import CatalogReader, CatalogWriter
from vmm_core.storage.classification import dump_classification, load_classification
from vmm_core.storage.scores import ScoreReader, ScoreWriter

WORKSPACE = Format("workspace", 1)


@dataclass(frozen=True)
class Workspace:
    """Objects that are shared when it is saved are shared again when it is opened."""

    documents: tuple[Document, ...] = ()
    failures: tuple[Failure, ...] = ()
    encoding: Encoding = field(default_factory=Encoding)
    sequences: tuple[CodedSequence, ...] = ()
    runs: Mapping[str, ScoreRun] = field(default_factory=dict)
    classification: Classification | None = None
    settings: Mapping[str, Json] = field(default_factory=dict)
    """The window's choices."""
    training: tuple[CodedSequence, ...] = ()
    saved: SavedModel | None = None


def save_workspace(workspace: Workspace, path: PathLike, progress: Progress | None = None) -> None:
    writer = CatalogWriter()
    scores = ScoreWriter(writer)
    result = workspace.classification
    content = {
        "documents": writer.document.each(workspace.documents),
        "failures": [_dump_failure(failure) for failure in workspace.failures],
        "encoding": basics.dump_encoding(workspace.encoding),
        "sequences": writer.sequence.each(workspace.sequences),
        "runs": {name: scores.run(run) for name, run in workspace.runs.items()},
        "classification": None if result is None else dump_classification(result, writer),
        "settings": dict(workspace.settings),
        "training": writer.sequence.each(workspace.training),
        "saved": scores.saved(workspace.saved),
        "fits": scores.fit.entries,
        "catalog": writer.catalog(),
    }
    writer.write(path, WORKSPACE, content, progress)


def load_workspace(path: PathLike, progress: Progress | None = None) -> Workspace:
    with read_archive(path, WORKSPACE, progress=progress) as archive:
        content = archive.content
        reader = CatalogReader(archive)
        scores = ScoreReader(reader, content["fits"])
        result = content["classification"]
        return Workspace(
            reader.document.each(content["documents"]),
            tuple(map(_load_failure, content["failures"])),
            basics.load_encoding(content["encoding"]) or Encoding(),
            reader.sequence.each(content["sequences"]),
            {name: scores.run(entry) for name, entry in content["runs"].items()},
            None if result is None else load_classification(result, reader),
            dict(content["settings"]),
            reader.sequence.each(content["training"]),
            scores.saved(content["saved"]),
        )


def _dump_failure(failure: Failure) -> Json:
    return {"path": failure.path, "message": failure.message, "stray": failure.stray}


def _load_failure(entry: Json) -> Failure:
    return Failure(text(entry["path"]), text(entry["message"]), bool(entry["stray"]))
