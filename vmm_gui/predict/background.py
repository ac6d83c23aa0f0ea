"""Work for a view: at once where it is slight, and off the window's thread otherwise."""

from collections.abc import Callable
from typing import TypeVar

from vmm_gui.jobs import Job, JobRunner

T = TypeVar("T")

_SLIGHT = 40_000
"""The symbols that take a few milliseconds."""


class Latest:
    """Runs one piece of work at a time. Newer work replaces any that is still under way."""

    def __init__(self, jobs: JobRunner, title: str) -> None:
        self._jobs, self._title = jobs, title
        self._job: Job | None = None

    @property
    def busy(self) -> bool:
        return self._job in self._jobs.jobs

    def run(
        self, work: Callable[[], T], done: Callable[[T], None], size: int | None = None
    ) -> None:
        """`size` is the number of symbols that `work` goes through, if that is all it does."""
        self.cancel()
        if size is not None and size <= _SLIGHT:
            done(work())
        else:
            self._job = self._jobs.start(self._title, lambda _: work(), done, quiet=True)

    def cancel(self) -> None:
        if self._job is not None:
            self._jobs.cancel(self._job)
            self._job = None
