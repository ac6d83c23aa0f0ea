"""Sections of `benchmarks.speed`: how time and memory grow with the input."""

import multiprocessing
import sys
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.common import best_time, print_table, verdict
from benchmarks.workloads import (
    BYTES,
    MUSIC,
    book1,
    dearest,
    drum_loop,
    half_split,
    highest_order,
    label,
)
from vmm_core import ALGORITHMS
from vmm_core.models.registry import warm_up

TIME_LIMIT = 15
MEMORY_LIMIT = 11
MEGABYTES_LIMIT = 500


def _allocated(work: Callable[[], object]) -> int:
    """The most bytes that `work` holds at once, in Python, numpy and the kernels."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def growth() -> None:
    text = book1()
    inputs = [
        ("book1", text, BYTES, dearest),
        ("constant", np.zeros(1_000_000, np.int32), MUSIC, highest_order),
        ("drum loop", drum_loop(1_000_000), MUSIC, highest_order),
    ]

    def rows() -> Iterator[list[object]]:
        for name in ALGORITHMS:
            warm_up(name)
            for title, codes, alphabet, choose in inputs:
                small, large = (
                    partial(half_split, name, choose(name), part, alphabet)
                    for part in (codes[: len(codes) // 10], codes)
                )
                seconds = best_time(large)
                time, memory = seconds / best_time(small), _allocated(large) / _allocated(small)
                yield [
                    *(label(name, choose(name)), title, seconds),
                    *(f"{time:.1f}", verdict(time, TIME_LIMIT)),
                    *(f"{memory:.1f}", verdict(memory, MEMORY_LIMIT)),
                ]

    print_table(
        "Ten times the input: all of book1, or a million symbols, against the first tenth",
        ("Model", "Input", "Seconds", "Time ratio", "At most", "Memory ratio", "At most"),
        rows(),
    )


def _peak_resident() -> float:
    """In MB. Linux's `getrusage` would include the peak of the parent process."""
    if sys.platform == "linux":
        status = Path("/proc/self/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    raise SystemExit("The memory section needs Linux.")


def _fit_book1(name: str) -> tuple[float, float]:
    """The peak of this process before and after it fits on all of book1 and scores it."""
    codes = book1()
    half_split(name, dearest(name), codes[:2000])
    before = _peak_resident()
    half_split(name, dearest(name), np.tile(codes, 2))
    return before, _peak_resident()


def peak_memory() -> None:
    def rows() -> Iterator[list[object]]:
        for name in ALGORITHMS:
            half_split(name, dearest(name), book1()[:2000])  # Leave compiling out.
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
                before, peak = fresh.submit(_fit_book1, name).result()
            sizes = f"{peak - before:.0f}", f"{peak:.0f}"
            yield [label(name, dearest(name)), *sizes, verdict(peak, MEGABYTES_LIMIT)]

    print_table(
        "Peak resident memory for a model of all of book1, MB",
        ("Model", "The model", "The whole process", "At most"),
        rows(),
    )
