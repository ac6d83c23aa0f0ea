"""What the page's options ask for. They come back from workspace files, so each is checked."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar, get_args

from vmm_core.errors import SequenceError
from vmm_core.evaluation.classification.dataset import Dataset, Mode
from vmm_core.evaluation.classification.design import LEVELS, SPLITS, Design, LabelSource
from vmm_core.evaluation.classification.items import main_kind
from vmm_core.evaluation.classification.prepare import prepare
from vmm_core.evaluation.classification.trained import prepare_new
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.formats.document import Document
from vmm_core.storage.classifier_file import read_classifier
from vmm_gui.state import AppState

LEARN = "classify/learn"
"""The paths of the files and folders to learn from. With none, all that are loaded."""
TEST = "classify/test"
"""The same for the test set, or for the new items."""
SAVED = "classify/saved"
"""The path of a saved classifier that takes the place of learning."""
MODE = "classify/mode"

Choice = TypeVar("Choice", bound=str)


class Plan(NamedTuple):
    """A dataset, with the algorithm of the saved classifier that it came from, if any."""

    dataset: Dataset
    saved_spec: ModelSpec | None = None


@dataclass(frozen=True)
class Request:
    """A snapshot of the choices, to hand to another thread."""

    documents: tuple[Document, ...]
    others: tuple[Document, ...]
    mode: Mode
    design: Design
    saved: str

    def plan(self) -> Plan:
        """This reads files and encodes, so it runs off the window's thread."""
        if self.mode != "cross-validation" and not self.others:
            what = "test on" if self.mode == "test" else "classify"
            raise SequenceError(f"Choose the files to {what}.")
        if self.saved:
            trained = read_classifier(self.saved)
            return Plan(prepare_new(trained, self.others, self.saved), trained.spec)
        return Plan(prepare(self.documents, self.design, self.mode, self.others))


def current_request(state: AppState) -> Request:
    """Raises `SettingError` where the choices make no design."""
    mode, saved = current_mode(state), state.option(SAVED, "")
    others = chosen_documents(state, TEST) if mode != "cross-validation" else ()
    if saved:
        return Request((), others or state.documents, mode, Design(), saved)
    held_out = set(others)
    learned = [
        d for d in chosen_documents(state, LEARN) or _of_one_kind(state) if d not in held_out
    ]
    return Request(tuple(learned), others, mode, _design(state, mode), "")


def current_mode(state: AppState) -> Mode:
    return "new" if state.option(SAVED, "") else _one_of(state, "mode", get_args(Mode))


def current_source(state: AppState) -> LabelSource:
    source: LabelSource = _one_of(state, "labels", get_args(LabelSource))
    return source


def chosen_paths(state: AppState, key: str) -> list[str]:
    stored = state.options.get(key)
    return [path for path in stored if isinstance(path, str)] if isinstance(stored, list) else []


def chosen_documents(state: AppState, key: str) -> tuple[Document, ...]:
    """The loaded documents that an option names, or that lie in a folder that it names."""
    paths = {os.path.normpath(path) for path in chosen_paths(state, key)}
    folders = tuple(os.path.join(path, "") for path in paths)
    return tuple(
        document
        for document in state.documents
        if (path := os.path.normpath(document.path)) in paths or path.startswith(folders)
    )


def _of_one_kind(state: AppState) -> list[Document]:
    """Where music and proteins are loaded together, the selection says which are meant."""
    if not state.documents:
        return []
    kind = state.selection[0].kind if state.selection else main_kind(state.documents)
    return [document for document in state.documents if document.kind == kind]


def _design(state: AppState, mode: Mode) -> Design:
    usual, source = Design(), current_source(state)
    return Design(
        source,
        state.option(f"classify/{source}", ""),
        _one_of(state, "level", (usual.level, *LEVELS)),
        state.option("classify/min_members", usual.min_members),
        state.option("classify/folds", usual.folds),
        state.option("classify/seed", usual.seed),
        _one_of(state, "split", SPLITS) if mode == "cross-validation" else usual.split,
        state.encoding,
        state.option("classify/keep_identical", usual.keep_identical),
    )


def _one_of(state: AppState, name: str, choices: Sequence[Choice]) -> Choice:
    """The stored choice, or else the first."""
    stored = state.option(f"classify/{name}", "")
    return next((choice for choice in choices if choice == stored), choices[0])
