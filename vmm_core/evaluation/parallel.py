"""Running independent tasks on all cores. Kernels release the GIL, so threads are enough."""

from collections.abc import Callable, Sequence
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

    pool = joblib.Parallel(min(jobs or joblib.cpu_count(), len(tasks)), backend="threading")
    return list(pool(joblib.delayed(run)(task) for task in tasks))
