"""Progress and cancelling, shared between the thread that asks and the threads that work."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from vmm_core.arrays import Bytes
from vmm_core.errors import Cancelled


class Progress:
    """Counts units of work, and carries the request to stop. Every method is thread-safe.

    Whoever starts some work calls `expect`, and then `advance` as it gets done. `on_change` is
    called on the working thread.
    """

    def __init__(self, on_change: Callable[["Progress"], None] | None = None) -> None:
        self.done = 0.0
        self.total = 0.0
        self.message = ""
        self._flag = np.zeros(1, np.uint8)
        self._on_change = on_change
        self._lock = threading.Lock()

    @property
    def fraction(self) -> float | None:
        """The share that is done, or None while the amount is unknown."""
        return min(1.0, self.done / self.total) if self.total else None

    @property
    def cancelled(self) -> bool:
        return bool(self._flag[0])

    def expect(self, units: float, message: str | None = None) -> None:
        """Announce more work."""
        with self._lock:
            self.total += units
        self.advance(0, message)

    def advance(self, units: float = 1, message: str | None = None) -> None:
        """Record finished work. Raises `Cancelled` if a stop was requested."""
        with self._lock:
            self.done += units
            if message is not None:
                self.message = message
            if self._on_change is not None:
                self._on_change(self)
        self.check()

    def cancel(self) -> None:
        self._flag[0] = 1

    def check(self) -> None:
        if self.cancelled:
            raise Cancelled

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Let `cancel` reach the kernels that this thread runs inside the block."""
        token = _watched.set(self._flag)
        try:
            yield
        finally:
            _watched.reset(token)


_NEVER = np.zeros(1, np.uint8)
_watched: ContextVar[Bytes] = ContextVar("cancel flag", default=_NEVER)


def cancel_flag() -> Bytes:
    """A one-byte array that turns non-zero on cancel, for a kernel to poll and return early."""
    return _watched.get()


def check_cancelled() -> None:
    """Raise `Cancelled` if this thread's work was cancelled."""
    if cancel_flag()[0]:
        raise Cancelled
