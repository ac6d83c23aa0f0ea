"""What the benchmarks share: the corpora, timing, the hardware line and Markdown tables."""

import argparse
import os
import platform
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path

import psutil


def corpus(*parts: str) -> Path:
    """A file or folder under VMM_DATA. Ends the run with a plain message if it is missing."""
    root = os.environ.get("VMM_DATA")
    if not root:
        raise SystemExit("Set VMM_DATA to the folder of corpora.")
    path = Path(root, *parts)
    if not path.exists():
        raise SystemExit(f"{path} is missing; check VMM_DATA.")
    return path


def calgary() -> dict[str, bytes]:
    """The files of the Calgary Corpus by name, in alphabetical order."""
    return {path.name: path.read_bytes() for path in sorted(corpus("calgary").iterdir())}


def best_time(
    work: Callable[[], object], repeats: int = 3, clock: Callable[[], float] = time.thread_time
) -> float:
    """The least seconds that `work` takes. With two runs or more, that leaves compiling out.

    The default clock counts this thread's CPU time. Work on several threads or in another
    process needs `time.perf_counter`.
    """
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def yardstick(repeats: int = 5) -> float:
    """The seconds that PPMd, in C, takes to compress book1 at order 5."""
    import pyppmd

    book = corpus("calgary", "book1").read_bytes()
    return best_time(lambda: pyppmd.compress(book, max_order=5, mem_size=64 << 20), repeats)


def hardware() -> str:
    """One line that names the machine and the software that was measured."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    processor = names[0] if names else platform.processor() or platform.machine()
    return (
        f"{processor}, {psutil.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GB; "
        f"{platform.system()}, Python {platform.python_version()}, numba {version('numba')}"
    )


def print_table(title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table under a heading, each row as soon as it is known.

    A float gets three decimals; pass a string for any other format.
    """
    print(f"\n### {title}\n\n| {' | '.join(columns)} |\n{'|---' * len(columns)}|")
    for row in rows:
        cells = (f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)


def verdict(value: float, limit: float) -> str:
    """A cell that gives an upper limit and says whether `value` keeps to it."""
    return f"{limit:g}, {'met' if value <= limit else '**missed**'}"


def run_sections(description: str | None, sections: Mapping[str, Callable[[], None]]) -> None:
    """Print the hardware, then run the sections that the command line names, or all of them."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("section", nargs="*", help=f"any of {', '.join(sections)} (default: all)")
    chosen = parser.parse_args().section or list(sections)
    for name in chosen:
        if name not in sections:
            parser.error(f"there is no section {name!r}; choose from {', '.join(sections)}")
    print(hardware())
    for name in chosen:
        sections[name]()
