"""Saving and opening workspaces, and asking before results are lost."""

import os
from collections.abc import Callable
from pathlib import PurePath

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from vmm_core.encodings.sequence import CodedSequence
from vmm_core.progress import Progress
from vmm_core.storage.workspace import Workspace, load_workspace, save_workspace
from vmm_gui.library.loader import Loader
from vmm_gui.recent import add_recent
from vmm_gui.scoring.results import with_means
from vmm_gui.state import AppState
from vmm_gui.widgets.dialogs import ALL_FILES, Button, ask_file, ask_question, ask_save

WORKSPACE_SUFFIX = ".vmmw"
_FILTER = f"Workspace (*{WORKSPACE_SUFFIX})"
_OVERLAY = "overlay "


class Workspaces(QObject):
    changed = Signal()
    """`path`."""

    def __init__(self, window: QWidget, state: AppState, loader: Loader) -> None:
        super().__init__(window)
        self._window, self._state, self._loader = window, state, loader
        self.path: str | None = None

    def unless_unsaved(self, proceed: Callable[[], object]) -> None:
        """Call `proceed` once the results are saved or given up, and never if the user cancels."""
        answer = Button.Discard
        if self._state.unsaved:
            question = "The results have not been saved. Save them in a workspace first?"
            if jobs := [job for job in self._state.jobs.foreground if not job.writes]:
                question += f"\n\nWork that is still running will be stopped: {jobs[-1].title}."
            buttons = Button.Save | Button.Discard | Button.Cancel
            answer = ask_question(self._window, "Unsaved results", question, buttons)
        if answer == Button.Save:
            self.save(then=proceed)
        elif answer == Button.Discard:
            proceed()

    def start_afresh(self) -> None:
        self.unless_unsaved(lambda: self._restore(Workspace(), None))

    def choose(self) -> None:
        if path := ask_file(self._window, "Open a workspace", (_FILTER, ALL_FILES)):
            self.open(path)

    def open(self, path: str, then: Callable[[], object] = lambda: None) -> None:
        """A file that cannot be opened leaves everything as it is."""

        def work(progress: Progress) -> Workspace:
            workspace = load_workspace(path, progress)
            for run in workspace.runs.values():
                with_means(run, progress)
            return workspace

        def done(workspace: Workspace) -> None:
            self._restore(workspace, os.path.abspath(path))
            self._state.notify(f"Opened {PurePath(path).name}")
            then()

        title = f"Opening {PurePath(path).name}"
        self.unless_unsaved(lambda: self._state.jobs.start(title, work, done, key="workspace"))

    def save(self, *, ask: bool = False, then: Callable[[], object] = lambda: None) -> None:
        state = self._state
        first = state.documents[0].name if state.documents else "workspace"
        path = self.path
        if ask or path is None:
            path = ask_save(
                self._window, "Save the workspace", PurePath(path or first).stem, (_FILTER,)
            )
        if path is None:
            return
        workspace, results = _snapshot(state), state.results

        def done(_: None) -> None:
            self._adopt(path)
            state.set_unsaved(results != state.results)
            state.notify(f"Saved {path}")
            then()

        state.jobs.start(
            f"Saving {PurePath(path).name}",
            lambda progress: save_workspace(workspace, path, progress),
            done,
            key=f"save {path}",
            writes=True,
        )

    def _adopt(self, path: str | None) -> None:
        self.path = path
        if path:
            add_recent([path])
        self.changed.emit()

    def _restore(self, workspace: Workspace, path: str | None) -> None:
        state, runs = self._state, workspace.runs
        self._loader.abandon()
        for job in [job for job in state.jobs.foreground if not job.writes]:
            state.jobs.cancel(job)
        options = workspace.settings.get("options")
        overlays = tuple(run for name, run in runs.items() if name.startswith(_OVERLAY))
        with state.changing_all():
            state.select(())
            state.set_library(
                workspace.documents, workspace.encoding, workspace.sequences, workspace.failures
            )
            state.restore_options(options if isinstance(options, dict) else {})
            state.set_training(workspace.training)
            state.set_saved(workspace.saved)
            state.select(_selection(workspace))
            state.set_overlays(overlays)
            state.set_comparison(runs.get("compare"))
            state.set_classification(workspace.classification)
            state.set_run(runs.get("predict"))
            state.set_unsaved(False)
        self._adopt(path)


def _snapshot(state: AppState) -> Workspace:
    runs = {"predict": state.run, "compare": state.comparison}
    runs |= {f"{_OVERLAY}{number}": run for number, run in enumerate(state.overlays, 1)}
    selected = set(state.selection)
    selection = [number for number, sequence in enumerate(state.sequences) if sequence in selected]
    return Workspace(
        state.documents,
        state.failures,
        state.encoding,
        state.sequences,
        {name: run for name, run in runs.items() if run},
        state.classification,
        {"options": dict(state.options), "selection": selection},
        state.training,
        state.saved,
    )


def _selection(workspace: Workspace) -> tuple[CodedSequence, ...]:
    stored, sequences = workspace.settings.get("selection"), workspace.sequences
    numbers = {n for n in stored if isinstance(n, int)} if isinstance(stored, list) else {0}
    return tuple(sequences[number] for number in sorted(numbers) if 0 <= number < len(sequences))
