import pytest
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QFileDialog, QMessageBox

from vmm_gui.state import AppState
from vmm_gui.style import apply_theme

PATIENCE = 180_000
"""Milliseconds to wait for a job, which may have to compile kernels first."""


@pytest.fixture(autouse=True)
def own_preferences(tmp_path_factory):
    folder = str(tmp_path_factory.mktemp("preferences"))
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)


@pytest.fixture
def state(qapp):
    state = AppState()
    apply_theme(state.theme)
    yield state
    state.jobs.shut_down(PATIENCE / 1000)


@pytest.fixture
def settle(qtbot, state):
    """A function that waits until no job runs."""

    def wait():
        qtbot.wait(1)
        qtbot.waitUntil(lambda: not state.jobs.jobs, timeout=PATIENCE)

    return wait


class Answers:
    """What the user will pick in the next dialogs. With no path, a file dialog is cancelled."""

    def __init__(self):
        self.paths = []
        self.filter = ""
        self.button = QMessageBox.StandardButton.Discard
        self.questions = []

    def choose(self, *paths, filter=""):
        """`filter` is any part of the text of the kind of file to pick."""
        self.paths, self.filter = [str(path) for path in paths], filter

    def many(self, parent=None, title="", folder="", filters=""):
        paths, self.paths = self.paths, []
        return paths, next(text for text in filters.split(";;") if self.filter in text)

    def one(self, *arguments):
        paths, chosen = self.many(*arguments)
        return "".join(paths), chosen

    def press(self, box):
        self.questions.append(box.text())
        return self.button


@pytest.fixture(autouse=True)
def answers(monkeypatch):
    answers = Answers()
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", answers.many)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", answers.one)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", answers.one)
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *a: answers.one(*a)[0])
    monkeypatch.setattr(QMessageBox, "exec", lambda box: answers.press(box))
    return answers
