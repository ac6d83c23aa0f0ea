"""Sending whatever the user opens, drops or names to the part that can read it."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import PurePath

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from vmm_gui.examples import EXAMPLES
from vmm_gui.library.loader import Loader
from vmm_gui.scoring import model_files
from vmm_gui.state import AppState
from vmm_gui.widgets.dialogs import SEQUENCE_FILES, ask_files, ask_folder, used
from vmm_gui.workspaces import WORKSPACE_SUFFIX, Workspaces


class Opener(QObject):
    started = Signal()

    def __init__(
        self,
        window: QWidget,
        state: AppState,
        loader: Loader,
        workspaces: Workspaces,
        by_suffix: Mapping[str, Callable[[str], None]],
    ) -> None:
        super().__init__(window)
        self._window, self._state = window, state
        self._loader, self._workspaces = loader, workspaces
        self._by_suffix = {
            model_files.MODEL_SUFFIX: lambda path: model_files.open_model(state, path),
            **by_suffix,
        }
        state.open_requested.connect(self.open_paths)
        state.training_requested.connect(self._open_training)

    def choose_files(self, format: str = "auto") -> None:
        self.open_paths(ask_files(self._window, "Open files", SEQUENCE_FILES), format)

    def choose_folder(self, format: str = "auto") -> None:
        if folder := ask_folder(self._window, "Open a folder"):
            self.open_paths([folder], format)

    def choose_model(self) -> None:
        model_files.choose_model(self._window, self._state)

    def open_example(self, number: int) -> None:
        example = EXAMPLES[number]
        self.started.emit()
        self._loader.open([example.path], protocol=example.protocol)

    def _open_training(self, paths: Sequence[str]) -> None:
        """Text is read in the way of the text that is being scored."""
        kind = next((sequence.kind for sequence in self._state.selection), None)
        self._loader.open(paths, kind if kind in ("tokens", "bytes") else "auto", training=True)

    def open_paths(self, paths: Sequence[str], format: str = "auto") -> None:
        """A workspace is opened first, and the other files are added to it."""
        if not paths:
            return
        self.started.emit()
        used(os.path.abspath(paths[0]))
        suffixes = {
            os.path.abspath(path): PurePath(path).suffix.lower() if format == "auto" else ""
            for path in paths
        }
        workspaces = [path for path, suffix in suffixes.items() if suffix == WORKSPACE_SUFFIX]
        if len(workspaces) > 1:
            self._state.notify("Only one workspace can be open at a time.", failure=True)
        elif workspaces:
            rest = [path for path in suffixes if path not in workspaces]
            self._workspaces.open(workspaces[0], lambda: self.open_paths(rest))
        else:
            if data := [path for path, suffix in suffixes.items() if suffix not in self._by_suffix]:
                self._loader.open(data, format)
            for path, suffix in suffixes.items():
                if suffix in self._by_suffix:
                    self._by_suffix[suffix](path)
