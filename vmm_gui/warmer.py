"""Compiling the algorithms in the background, before they are needed."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Qt, Signal

from vmm_core.models.registry import ALGORITHMS, warm_up
from vmm_gui.jobs import Job
from vmm_gui.state import AppState

_PRESELECTED = ("mixture", "match", "kn")


class Warmer(QObject):
    """The chosen algorithms come first. The rest give way whenever the user's own work runs."""

    changed = Signal()
    """`current`."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self.current: str | None = None
        """The algorithm that is being compiled, or loaded from the cache."""
        self.waiting = list(dict.fromkeys((*_PRESELECTED, *ALGORITHMS)))
        self._jobs = state.jobs
        self._job: Job | None = None
        self._chosen: Sequence[str] = ()
        self._started = False
        state.algorithms_wanted.connect(self._prefer)
        self._jobs.changed.connect(self._advance, Qt.ConnectionType.QueuedConnection)

    def start(self) -> None:
        self._started = True
        self._advance()

    def stop(self) -> None:
        self._started = False
        self._advance()

    def _prefer(self, algorithms: Sequence[str]) -> None:
        self._chosen = algorithms
        self._advance()

    def _advance(self) -> None:
        busy = self._jobs.foreground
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
                lambda _: warm_up(name),
                lambda _: self.waiting.remove(name),
                on_error=lambda _: self.waiting.remove(name),
                quiet=True,
            )
        self.changed.emit()
