"""The one job runner: work happens on Python threads, and results come back on Qt's."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from vmm_core.errors import Cancelled
from vmm_core.progress import Progress

T = TypeVar("T")


@dataclass(eq=False)
class Job:
    title: str
    on_done: Callable[[Any], None]
    on_error: Callable[[Exception], None] | None
    key: str | None
    quiet: bool
    writes: bool
    """Whether it writes a file that the user asked for, which closing the window would lose."""
    progress: Progress = field(default_factory=Progress)
    started: float = field(default_factory=time.monotonic)


class JobRunner(QObject):
    """Runs functions off the window's thread. A cancelled job never calls back.

    The threads are Python's, since compiling can overflow the smaller stack of a Qt thread.
    """

    changed = Signal()
    """A job started or ended."""
    failed = Signal(object)
    """The exception of a job that has no `on_error`."""
    _finished = Signal(object, object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs: list[Job] = []
        self._threads: list[threading.Thread] = []
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def foreground(self) -> list[Job]:
        """The jobs that show their progress, the newest last."""
        return [job for job in self.jobs if not job.quiet]

    def start(
        self,
        title: str,
        work: Callable[[Progress], T],
        on_done: Callable[[T], None],
        *,
        on_error: Callable[[Exception], None] | None = None,
        key: str | None = None,
        quiet: bool = False,
        writes: bool = False,
    ) -> Job:
        """Start `work`, cancelling any job with the same `key`. A quiet job shows no progress."""
        if key is not None:
            self.cancel_key(key)
        job = Job(title, on_done, on_error, key, quiet, writes)
        self.jobs.append(job)
        if quiet:
            # A repaint is usually due, and takes three times as long beside a busy thread.
            QTimer.singleShot(1, self, lambda: self._launch(job, work))
        else:
            self._launch(job, work)
        self.changed.emit()
        return job

    def cancel(self, job: Job) -> None:
        """Drop a job at once. Its thread ends when it next looks at its progress."""
        job.progress.cancel()
        if job in self.jobs:
            self.jobs.remove(job)
            self.changed.emit()

    def cancel_key(self, key: str) -> None:
        for job in [job for job in self.jobs if job.key == key]:
            self.cancel(job)

    def shut_down(self, seconds: float = 2.0) -> bool:
        """Cancel everything, and say whether all threads ended in time."""
        for job in list(self.jobs):
            self.cancel(job)
        deadline = time.monotonic() + seconds
        for thread in self._threads:
            thread.join(max(0.0, deadline - time.monotonic()))
        return not any(thread.is_alive() for thread in self._threads)

    def _launch(self, job: Job, work: Callable[[Progress], object]) -> None:
        if job in self.jobs:
            thread = threading.Thread(
                target=self._run, args=(job, work), name=job.title, daemon=True
            )
            self._threads = [*(t for t in self._threads if t.is_alive()), thread]
            thread.start()

    def _run(self, job: Job, work: Callable[[Progress], object]) -> None:
        result, failure = None, None
        try:
            with job.progress.watching():
                result = work(job.progress)
        except Exception as error:
            failure = error
        if not job.progress.cancelled:
            self._finished.emit(job, _Box(result), failure)

    def _deliver(self, job: Job, box: "_Box", failure: Exception | None) -> None:
        if job not in self.jobs:
            return
        self.jobs.remove(job)
        self.changed.emit()
        if failure is None:
            job.on_done(box.value)
        elif not isinstance(failure, Cancelled):
            (job.on_error or self.failed.emit)(failure)


@dataclass
class _Box:
    """Keeps Qt from converting a list or a dict on its way through a signal."""

    value: object
