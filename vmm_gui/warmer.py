"""Compiling the algorithms in the background, before they are needed."""

import threading
from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, Qt, Signal

from vmm_core.models.registry import ALGORITHMS, warm_up
from vmm_gui.jobs import Job
from vmm_gui.state import AppState

_PRESELECTED = ("mixture", "match", "kn")


class Warmer(QObject):
    """The chosen algorithms come first. The rest give way whenever the user's own work runs."""

    changed = Signal()
    """`current` or `compiling`."""
    _compiler_started = Signal()

    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self.current: str | None = None
        """The algorithm that is being compiled, or loaded from the cache."""
        self.compiling = False
        """Whether the compiler has had to run, for `current` or for the user's own work."""
        self.waiting = list(dict.fromkeys((*_PRESELECTED, *ALGORITHMS)))
        self._jobs = state.jobs
        self._job: Job | None = None
        self._chosen: Sequence[str] = ()
        self._started = False
        self._stop_listening: Callable[[], None] | None = None
        self._lock = threading.Lock()
        self._compiler_started.connect(self._note_compiling, Qt.ConnectionType.QueuedConnection)
        state.algorithms_wanted.connect(self._prefer)
        self._jobs.changed.connect(self._advance, Qt.ConnectionType.QueuedConnection)

    def start(self) -> None:
        self._started = True
        self._advance()

    def stop(self) -> None:
        self._started = False
        self._advance()
        if self._stop_listening:
            self._stop_listening()
            self._stop_listening = None

    def _warm(self, name: str) -> None:
        with self._lock:
            if self._started and not self._stop_listening:
                self._stop_listening = _on_compile(self._compiler_started.emit)
        warm_up(name)

    def _note_compiling(self) -> None:
        if self._jobs.jobs and not self.compiling:
            self.compiling = True
            self.changed.emit()

    def _prefer(self, algorithms: Sequence[str]) -> None:
        self._chosen = algorithms
        self._advance()

    def _advance(self) -> None:
        busy = self._jobs.foreground
        if self.compiling and not self._jobs.jobs:
            self.compiling = False
            self.changed.emit()
        due = [*self._chosen, *([] if busy else self.waiting)] if self._started else []
        name = next((name for name in due if name in self.waiting), None)
        if name == self.current and (name is None or self._job in self._jobs.jobs):
            return
        self.current = name
        if self._job:
            self._jobs.cancel(self._job)
        if name:
            # A failure is left for the run that uses the algorithm to report.
            self._job = self._jobs.start(
                f"Compiling {name}",
                lambda _: self._warm(name),
                lambda _: self.waiting.remove(name),
                on_error=lambda _: self.waiting.remove(name),
                quiet=True,
            )
        self.changed.emit()


def _on_compile(call: Callable[[], None]) -> Callable[[], None]:
    """Have `call` made whenever a kernel is not in the cache. Returns what puts an end to that."""
    from numba.core import event  # Slow, so this runs off the window's thread.

    class Listener(event.Listener):
        def on_start(self, _: object) -> None:
            call()

        def on_end(self, _: object) -> None:
            pass

    listener = Listener()
    event.register("numba:compile", listener)
    return lambda: event.unregister("numba:compile", listener)
