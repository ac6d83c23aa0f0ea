import gc

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QSettings, QTimer
from PySide6.QtWidgets import QFileDialog, QMessageBox

from tests.gui.user import choose, drop
from tests.samples import random_residues, write_fasta
from vmm_gui.preferences import store
from vmm_gui.smoothness import keep_smooth
from vmm_gui.state import AppState
from vmm_gui.style import apply_theme

PATIENCE = 180_000
"""Milliseconds to wait for a job, which may have to compile kernels first."""


@pytest.fixture(scope="package", autouse=True)
def collecting_by_hand():
    """`keep_smooth` leaves automatic collection off. Other tests get it back after these."""
    yield
    gc.collect()
    gc.enable()


@pytest.fixture(autouse=True)
def own_preferences(tmp_path_factory):
    folder = str(tmp_path_factory.mktemp("preferences"))
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
    store.cache_clear()


@pytest.fixture
def state(qapp):
    gc.collect()
    state = AppState()
    apply_theme(state.theme)
    # As in the program. Garbage that a worker collected could take Qt's objects with it, and hang.
    with keep_smooth(state.jobs):
        yield state
        state.jobs.shut_down(PATIENCE / 1000)
    state.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def settle(qtbot, state):
    """A function that waits until no job runs."""

    changes = []
    state.jobs.changed.connect(lambda: changes.append(None))

    def wait():
        changes.clear()
        # One job may lead to another, a turn or two of the event loop later. Timers wait for
        # a turn with nothing else to do, so the turns are counted by a timer too.
        turn = QTimer(singleShot=True, interval=0)
        for _ in range(3):
            turn.start()
            while turn.isActive():
                QCoreApplication.processEvents()
        if changes or state.jobs.jobs:
            qtbot.waitUntil(lambda: not state.jobs.jobs, timeout=PATIENCE)
            wait()

    return wait


@pytest.fixture
def window(qtbot, state):
    """The main window, shown and active. An error that reaches its dialog fails the test."""
    from vmm_gui.window import MainWindow

    window = MainWindow(state)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    yield window
    unexpected = window.errors.details.toPlainText() if window.errors.isVisible() else ""
    state.set_unsaved(False)
    window.close()
    state.jobs.shut_down(PATIENCE / 1000)
    window.deleteLater()
    assert not unexpected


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


@pytest.fixture
def fasta(tmp_path):
    """Three random proteins."""
    residues = (random_residues(length, seed) for seed, length in enumerate((300, 200, 120)))
    return write_fasta(tmp_path / "three.fa", *residues)


@pytest.fixture
def opened(window, settle):
    """A function that drops files on the window, and waits for what follows."""

    def open(*paths):
        drop(window, *paths)
        settle()

    return open


@pytest.fixture
def by_hand(window):
    """Nothing runs until Run is pressed."""
    choose(window, "model", "run by itself")
