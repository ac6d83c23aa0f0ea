"""Keeping Python's interpreter lock and its garbage collector from stalling the window."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication

from vmm_gui.jobs import JobRunner

_SWITCH_SECONDS = 0.0001
"""One repaint calls Python hundreds of times, and each call waits this long for a busy worker."""
_TICK_MS = 50
_IDLE_TICKS = 60
_FULL_COLLECTION_AFTER = 50_000
"""Objects made since the last one."""


class _Collector:
    """Collects on the window's thread alone, since Qt objects must be destroyed there.

    Young objects are few, and are collected often. A full collection walks everything that is
    loaded, so it waits until no job has run for a while.
    """

    def __init__(self, jobs: JobRunner) -> None:
        self._jobs = jobs
        self._idle = self._made = 0

    def tick(self) -> None:
        young = gc.get_count()[0]
        if young > gc.get_threshold()[0]:
            self._made += young
            gc.collect(1)
        dragging = QGuiApplication.mouseButtons() != Qt.MouseButton.NoButton
        self._idle = 0 if self._jobs.jobs or dragging else self._idle + 1
        if self._idle >= _IDLE_TICKS and self._made >= _FULL_COLLECTION_AFTER:
            self._made = 0
            gc.collect()


@contextmanager
def keep_smooth(jobs: JobRunner) -> Iterator[None]:
    """Run the event loop inside this block.

    Automatic collection stays off afterwards. It can start while Qt holds a lock, for instance
    in disconnecting a signal, and then deadlocks if it destroys a widget.
    """
    interval = sys.getswitchinterval()
    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.disable()
    gc.freeze()  # What exists by now lives as long as the window, and need never be walked.
    collector = _Collector(jobs)
    timer = QTimer(interval=_TICK_MS)
    timer.timeout.connect(collector.tick)
    timer.start()
    try:
        yield
    finally:
        timer.stop()
        gc.unfreeze()
        sys.setswitchinterval(interval)
