"""Running independent tasks on all cores. Kernels release the GIL, so threads are enough."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import TypeVar

from vmm_core.errors import SettingError
from vmm_core.progress import Progress

T = TypeVar("T")
R = TypeVar("R")


def run_tasks(
    work: Callable[[T], R], tasks: Sequence[T], jobs: int | None, progress: Progress
) -> list[R]:
    """The result of `work` for each task, in the tasks' order whatever the number of jobs.

    `jobs=None` uses every core. Cancelling `progress` reaches the kernels; `work` advances it.
    """
    if jobs is not None and jobs < 1:
        raise SettingError(f"The number of jobs must be at least 1, not {jobs}.")

    def run(task: T) -> R:
        progress.check()
        with progress.watching():
            return work(task)

    if jobs == 1 or len(tasks) < 2:
        return [run(task) for task in tasks]

    import joblib  # Slow to import, and a single task has no use for it.

    due = deque(enumerate(tasks))
    results: dict[int, R] = {}

    def serve() -> None:
        """A thread takes tasks itself. Dispatching each one triples the waits for the GIL."""
        try:
            for number, task in _drain(due):
                results[number] = run(task)
        finally:
            due.clear()

    threads = min(jobs or joblib.cpu_count(), len(tasks))
    joblib.Parallel(threads, backend="threading")([joblib.delayed(serve)()] * threads)
    return [results[number] for number in range(len(tasks))]


def _drain(queue: deque[T]) -> Iterator[T]:
    """Another thread may take the last item at any moment."""
    with suppress(IndexError):
        while True:
            yield queue.popleft()
