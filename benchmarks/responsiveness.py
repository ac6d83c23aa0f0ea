"""How long the window's event loop stalls while work runs, and how soon Cancel stops the work.

    python -m benchmarks.responsiveness

It drives the real window, offscreen unless QT_QPA_PLATFORM says otherwise. A stall is the time
between two ticks of a 2 ms timer, so it includes drawing the result. Its CPU column is what the
whole process computed meanwhile: where that is much less, the machine was busy with other things.
"""

import math
import multiprocessing
import os
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QApplication

from benchmarks.common import corpus, print_table, run_sections, verdict
from vmm_core.export.csv_file import EXCEL, write_csv
from vmm_core.export.scores import symbol_table
from vmm_core.models.registry import ALGORITHMS, warm_up
from vmm_gui.preferences import store
from vmm_gui.smoothness import keep_smooth
from vmm_gui.state import AppState
from vmm_gui.widgets.dialogs import write_in_background
from vmm_gui.window import MainWindow

STALL_LIMIT_MS = 100
CANCEL_LIMIT_MS = 500
_STALL_COLUMNS = ("While", "Seconds", "Longest stall (ms)", "CPU in it (ms)", "Limit")

Action = Callable[[], object]
Row = tuple[str, ...]


class Session:
    """A window with preferences of its own, and a stopwatch on its event loop."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.state = AppState()
        self.window = MainWindow(self.state)
        self.window.runner.set_automatic(False)
        self.window.show()

    def run_until(self, finished: Callable[[], bool], action: Action) -> tuple[float, float]:
        """Do `action` inside the event loop. Returns the longest stall and the CPU time in it."""
        loop, timer = QEventLoop(), QTimer(interval=2)
        ticks = [(time.perf_counter(), time.process_time())]
        calm = 0

        def tick() -> None:
            nonlocal calm
            ticks.append((time.perf_counter(), time.process_time()))
            # One job may lead to another, and the last one to a repaint.
            calm = calm + 1 if finished() else 0
            if calm == 5:
                loop.quit()

        timer.timeout.connect(tick)
        timer.start()
        QTimer.singleShot(0, action)
        loop.exec()
        timer.stop()
        return max((b[0] - a[0], b[1] - a[1]) for a, b in pairwise(ticks))

    def do(self, action: Action) -> tuple[float, float]:
        return self.run_until(lambda: not self.state.jobs.jobs, action)

    def stall(self, title: str, action: Action) -> Row:
        start = time.perf_counter()
        wall, cpu = (1000 * seconds for seconds in self.do(action))
        seconds = time.perf_counter() - start
        return title, f"{seconds:.1f}", f"{wall:.0f}", f"{cpu:.0f}", verdict(wall, STALL_LIMIT_MS)

    def cancel(self, title: str, action: Action) -> Row:
        """Press Cancel at several moments, and give the longest wait for the work's thread."""
        waits = [self._cancel_after(delay, action) for delay in (0.05, 0.3, 1.0)]
        worst = 1000 * max((wait for wait in waits if wait is not None), default=math.nan)
        return title, f"{worst:.0f}", verdict(worst, CANCEL_LIMIT_MS)

    def _cancel_after(self, delay: float, action: Action) -> float | None:
        due, jobs = time.perf_counter() + delay, self.state.jobs
        self.run_until(lambda: time.perf_counter() > due or not jobs.foreground, action)
        if not jobs.foreground:
            return None
        threads = [t for t in threading.enumerate() if t.name == jobs.foreground[-1].title]
        start = time.perf_counter()
        self.run_until(
            lambda: not any(thread.is_alive() for thread in threads), self.window.status.cancel
        )
        return time.perf_counter() - start

    def clear(self) -> None:
        self.state.set_unsaved(False)
        self.window.workspaces.start_afresh()

    def open(self, *paths: Path, format: str = "auto") -> None:
        """Replace what is loaded."""
        self.clear()
        self.window.opener.open_paths(list(map(str, paths)), format)

    def run(self, algorithm: str, protocol: str = "half", *, tune: bool = False) -> None:
        for key, value in (("algorithm", algorithm), ("protocol", protocol), ("tune", tune)):
            self.state.set_option(f"predict/{key}", value)
        self.window.run_page()

    def show_and_run(self, page: int) -> None:
        self.window.show_page(page)
        self.window.run_page()

    def export(self) -> None:
        assert self.state.run
        table, path = symbol_table(self.state.run.scores), str(self.folder / "symbols.csv")
        write_in_background(self.state, path, lambda p: write_csv(table, path, EXCEL, p))

    def save(self) -> None:
        self.window.workspaces.path = str(self.folder / "work.vmmw")
        self.window.workspaces.save()

    def reopen(self) -> None:
        self.state.set_unsaved(False)
        self.window.workspaces.open(str(self.folder / "work.vmmw"))


@contextmanager
def _session(*, warm: bool = True) -> Iterator[Session]:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _ = QApplication.instance() or QApplication([])
    for name in ALGORITHMS if warm else ():
        warm_up(name)
    with tempfile.TemporaryDirectory() as folder:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        store.cache_clear()
        session = Session(Path(folder))
        with keep_smooth(session.state.jobs):
            session.do(lambda: None)
            yield session
        session.window.hide()
        store().sync()


def _scop() -> tuple[Path, Path]:
    return corpus("protein", "scop", "scop175_95.fa"), corpus("protein", "scop", "astral_20.fa")


def _proteins(s: Session) -> Iterator[Row]:
    library = s.window.library
    yield s.stall("Opening 21,394 proteins", lambda: s.open(*_scop()))
    yield s.stall("Filtering them", lambda: library.browser.filter.setText("a.1"))
    yield s.stall("Clearing the filter", library.browser.filter.clear)
    yield s.stall("Selecting them all", library.table.selectAll)
    yield s.stall("Cross-validating PPM-C", lambda: s.run("ppm-c", "sequences"))
    yield s.stall("Selecting one", lambda: s.state.select(s.state.sequences[5000:5001]))
    yield s.stall("Selecting them all again", library.table.selectAll)
    s.state.set_option("compare/algorithms", ["lz78", "ppm-c"])
    yield s.stall("Comparing two algorithms on each", lambda: s.show_and_run(1))
    yield s.stall("Sorting that table", s.window.compare.table.sort_by_current)
    yield s.stall("Saving the workspace", s.save)
    yield s.stall("Reopening it", s.reopen)
    yield s.stall("Discarding it", s.clear)
    yield s.stall("Opening SCOP alone", lambda: s.open(_scop()[0]))
    s.state.set_option("classify/algorithms", ["lz78"])
    yield s.stall("Previewing its classes", lambda: s.window.show_page(2))
    yield s.stall("Classifying it with LZ78", s.window.run_page)


def _music(s: Session) -> Iterator[Row]:
    pieces, library = corpus("midi", "pieces"), s.window.library
    symphony = pieces / "beethoven_symphony6_mvt1.mid"
    yield s.stall("Opening a symphony movement", lambda: s.open(symphony))
    yield s.stall("Running Mixture on all its channels", lambda: s.run("mixture"))
    yield s.stall("Selecting one", lambda: s.state.select(s.state.sequences[:1]))
    yield s.stall("Exporting every symbol", s.export)
    yield s.stall("Changing the encoding", lambda: library.encoding.setCurrentIndex(1))
    yield s.stall("Opening 485 melodies", lambda: s.open(corpus("midi", "melodies")))


def _text(s: Session) -> Iterator[Row]:
    yield s.stall("Opening book1", lambda: s.open(corpus("calgary", "book1"), format="bytes"))
    for name in ALGORITHMS:
        yield s.stall(f"Running `{name}` on it", partial(s.run, name))
    yield s.stall("Tuning PPM-C", lambda: s.run("ppm-c", tune=True))
    yield s.stall("Saving the workspace", s.save)


def _stalls(title: str, rows: Callable[[Session], Iterator[Row]]) -> None:
    with _session() as session:
        print_table(title, _STALL_COLUMNS, rows(session))


def _first_start() -> None:
    with tempfile.TemporaryDirectory() as cache:
        os.environ["VMM_CACHE"] = cache
        with _session(warm=False) as session:
            print(f"\nnumba is imported before the window shows: {'numba' in sys.modules}")
            row = session.stall("Compiling every algorithm", session.window.warmer.start)
            print_table("The first start", _STALL_COLUMNS, [row])


def compiling() -> None:
    """In a process of its own, with an empty cache."""
    sys.stdout.flush()
    process = multiprocessing.get_context("spawn").Process(target=_first_start)
    process.start()
    process.join()


def _cancels(s: Session) -> Iterator[Row]:
    yield s.cancel("Opening 21,394 proteins", lambda: s.open(*_scop()))
    s.do(lambda: s.open(corpus("calgary", "book1"), format="bytes"))
    for name in ALGORITHMS:
        tuned = partial(s.run, name, "segments", tune=True)
        yield s.cancel(f"`{name}` on book1, tuned, in segments", tuned)
    s.do(lambda: s.run("lz78", "segments"))
    yield s.cancel("Exporting every symbol", s.export)
    yield s.cancel("Saving the workspace", s.save)
    s.do(lambda: s.open(_scop()[0]))
    s.do(lambda: s.window.show_page(2))
    yield s.cancel("Classifying SCOP", s.window.run_page)


def cancelling() -> None:
    with _session() as session:
        print_table("Cancel", ("Work", "Until it has stopped (ms)", "Limit"), _cancels(session))


if __name__ == "__main__":
    run_sections(
        __doc__,
        {
            "compiling": compiling,
            "proteins": partial(_stalls, "Stalls with many records", _proteins),
            "music": partial(_stalls, "Stalls with music", _music),
            "text": partial(_stalls, "Stalls with a long sequence", _text),
            "cancel": cancelling,
        },
    )
