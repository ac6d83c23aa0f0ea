"""Sections of `benchmarks.speed`: the waits for a command to start and for Cancel to act."""

import os
import subprocess
import sys
import sysconfig
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from benchmarks.common import best_time, calgary, corpus, print_table, verdict
from benchmarks.workloads import BYTES, label, largest_models
from vmm_core import ALGORITHMS, make_model
from vmm_core.errors import Cancelled
from vmm_core.models.settings import Settings
from vmm_core.progress import Progress

START_LIMIT = 3
FIRST_RUN_LIMIT = 10
CANCEL_LIMIT = 0.5
CANCEL_MOMENTS = 8


def _command_time(command: list[str], repeats: int, **variables: str) -> float:
    def run() -> None:
        subprocess.run(command, env=os.environ | variables, stdout=subprocess.DEVNULL, check=True)

    return best_time(run, repeats, time.perf_counter)


def _score(name: str, *options: str) -> list[str]:
    program = Path(sysconfig.get_path("scripts"), "vmm")
    small = corpus("calgary", "paper5")
    return [str(program), "score", str(small), "--format", "bytes", "--algorithm", name, *options]


def cached_start() -> None:
    def rows() -> Iterator[list[object]]:
        for name in ALGORITHMS:
            seconds = _command_time(_score(name), 4)
            numba = _command_time([sys.executable, "-c", "import numba"], 3)
            ratio = seconds / numba
            yield [f"`{name}`", seconds, numba, f"{ratio:.1f}", verdict(ratio, START_LIMIT)]

    print_table(
        "`vmm score` of a 12 kB file, with its kernels in the cache",
        ("Model", "Seconds", "`import numba`, seconds", "Ratio", "At most"),
        rows(),
    )


def first_run() -> None:
    def rows() -> Iterator[list[object]]:
        for name in ALGORITHMS:
            with tempfile.TemporaryDirectory() as folder:
                plain = _command_time(_score(name), 1, VMM_CACHE=f"{folder}/plain")
                command = _score(name, "--symbols", f"{folder}/symbols.csv")
                traced = _command_time(command, 1, VMM_CACHE=f"{folder}/traced")
            target = verdict(max(plain, traced), FIRST_RUN_LIMIT)
            yield [f"`{name}`", f"{plain:.1f}", f"{traced:.1f}", target]

    print_table(
        "The first `vmm score`, with an empty cache, seconds",
        ("Model", "The mean alone", "With `--symbols`", "At most"),
        rows(),
    )


def _cancel_delay(work: Callable[[], object], after: float) -> float:
    """The seconds that `work` goes on for, once cancelled `after` so many seconds."""
    progress = Progress()
    timer = threading.Timer(after, progress.cancel)
    due = time.perf_counter() + after  # A thread that holds the GIL delays the timer too.
    timer.start()
    with suppress(Cancelled), progress.watching():
        work()
    delay = time.perf_counter() - due
    timer.cancel()
    return max(delay, 0.0)


def cancel() -> None:
    text = b"".join(calgary().values())

    def job(name: str, settings: Settings, text: bytes) -> None:
        half = len(text) // 2
        make_model(name, **settings).fit([text[:half]], BYTES).trace(text[half:])

    def rows() -> Iterator[list[object]]:
        for name, settings in largest_models():
            job(name, settings, text[:100_000])  # Leave compiling out.
            work = partial(job, name, settings, text)
            seconds = best_time(work, 1, time.perf_counter)
            moments = (seconds * (n + 0.5) / CANCEL_MOMENTS for n in range(CANCEL_MOMENTS))
            worst = max(_cancel_delay(work, moment) for moment in moments)
            yield [label(name, settings), seconds, worst, verdict(worst, CANCEL_LIMIT)]

    print_table(
        f"Cancel at {CANCEL_MOMENTS} moments of a fit and trace of the joined Calgary Corpus",
        ("Model", "The job, seconds", "Longest delay, seconds", "At most"),
        rows(),
    )
