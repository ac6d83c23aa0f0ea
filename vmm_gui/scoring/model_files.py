"""Saving models, and opening them to apply to other files."""

from pathlib import PurePath

from PySide6.QtWidgets import QWidget

from vmm_core.evaluation.spec import ModelSpec
from vmm_core.evaluation.training import SavedModel, train_on
from vmm_core.storage.model_file import read_model, write_model
from vmm_gui.scoring.requests import SAVED
from vmm_gui.scoring.results import scores_of
from vmm_gui.state import AppState
from vmm_gui.widgets.dialogs import ALL_FILES, ask_file, ask_save, write_in_background

MODEL_SUFFIX = ".vmmm"
_FILTER = f"Saved model (*{MODEL_SUFFIX})"


def choose_model(parent: QWidget, state: AppState) -> None:
    if path := ask_file(parent, "Apply a saved model", (_FILTER, ALL_FILES)):
        open_model(state, path)


def open_model(state: AppState, path: str) -> None:
    """Read a model, and have the Predict page score with it."""
    name = PurePath(path).name

    def done(saved: SavedModel) -> None:
        state.set_saved(saved)
        state.set_option("predict/protocol", SAVED)
        advice = "" if state.documents else ". Now open the files to score with it"
        state.notify(f"Opened the model {name}{advice}")

    state.jobs.start(f"Opening {name}", lambda _: read_model(path), done, key="model")


def save_result_model(parent: QWidget, state: AppState) -> None:
    """Save the one model that scored the selection."""
    scores = [score for score in scores_of(state.run, state.selection) if score.stretches]
    fits = {stretch.fit for score in scores for stretch in score.stretches}
    if len(fits) != 1:
        advice = (
            "Several models made this result, one for each sequence or segment. Select a sequence "
            "that one model scored, or use Model > Train on the selection and save."
        )
        state.notify(advice if fits else "Run first: there is no model to save.", failure=True)
        return
    sequence = scores[0].sequence
    saved = SavedModel(fits.pop(), sequence.kind, sequence.encoding)
    if path := _ask(parent, sequence.file, saved.fit.algorithm):
        write_in_background(state, path, lambda _: write_model(saved, path))


def save_trained_model(parent: QWidget, state: AppState, spec: ModelSpec) -> None:
    """Train on all of the selection, and save that model."""
    sequences = state.selection
    if sequences and (path := _ask(parent, sequences[0].file, spec.algorithm)):
        write_in_background(
            state, path, lambda p: write_model(train_on(sequences, spec, progress=p), path)
        )


def _ask(parent: QWidget, source: str, algorithm: str) -> str | None:
    return ask_save(parent, "Save the model", f"{PurePath(source).stem}-{algorithm}", (_FILTER,))
