"""The real window, driven from a script, with a stopwatch on its event loop."""

import math
import os
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, QTimer, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from benchmarks.common import verdict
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

Action = Callable[[], object]
Row = tuple[str, ...]


class Driver:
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
def driven_window(*, warm: bool = True) -> Iterator[Driver]:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _ = QApplication.instance() or QApplication([])
    qInstallMessageHandler(lambda *_: None)  # Offscreen, Qt remarks on every change of layout.
    for name in ALGORITHMS if warm else ():
        warm_up(name)
    with tempfile.TemporaryDirectory() as folder:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        store.cache_clear()
        driver = Driver(Path(folder))
        with keep_smooth(driver.state.jobs):
            driver.do(lambda: None)
            yield driver
        driver.window.hide()
        store().sync()
