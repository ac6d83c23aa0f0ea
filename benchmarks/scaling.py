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
    drum_loop,
    half_split,
    highest_order,
    label,
    largest_models,
)
from vmm_core.models.settings import Settings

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


def _growth_cells(small: Callable[[], object], large: Callable[[], object]) -> list[object]:
    rounds = [(best_time(small, 2), best_time(large, 1)) for _ in range(3)]  # In turn, for noise.
    short, long = np.min(rounds, axis=0).tolist()
    time, memory = long / short, _allocated(large) / _allocated(small)
    return [
        long,
        f"{time:.1f}",
        verdict(time, TIME_LIMIT),
        f"{memory:.1f}",
        verdict(memory, MEMORY_LIMIT),
    ]


def growth() -> None:
    inputs = [
        ("book1", book1(), BYTES),
        ("constant", np.zeros(1_000_000, np.int32), MUSIC),
        ("drum loop", drum_loop(1_000_000), MUSIC),
    ]

    def rows() -> Iterator[list[object]]:
        for name, corner in largest_models():
            for title, codes, alphabet in inputs:
                settings = corner if title == "book1" else corner | highest_order(name)
                small = partial(half_split, name, settings, codes[: len(codes) // 10], alphabet)
                large = partial(half_split, name, settings, codes, alphabet)
                yield [label(name, settings), title, *_growth_cells(small, large)]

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


def _fit_book1(name: str, settings: Settings) -> tuple[float, float]:
    """The peak of this process before and after it fits on all of book1 and scores it."""
    codes = book1()
    half_split(name, settings, codes[:2000])
    before = _peak_resident()
    half_split(name, settings, np.tile(codes, 2))
    return before, _peak_resident()


def peak_memory() -> None:
    def rows() -> Iterator[list[object]]:
        for name, settings in largest_models():
            half_split(name, settings, book1()[:2000])  # Leave compiling out.
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
                before, peak = fresh.submit(_fit_book1, name, settings).result()
            sizes = f"{peak - before:.0f}", f"{peak:.0f}"
            yield [label(name, settings), *sizes, verdict(peak, MEGABYTES_LIMIT)]

    print_table(
        "Peak resident memory for a model of all of book1, MB",
        ("Model", "The model", "The whole process", "At most"),
        rows(),
    )
