"""How long the window's event loop stalls while work runs, and how soon Cancel stops the work.

    python -m benchmarks.responsiveness

It drives the real window, offscreen unless QT_QPA_PLATFORM says otherwise. A stall is the time
between two ticks of a 2 ms timer, so it includes drawing the result. Its CPU column is what the
whole process computed meanwhile: where that is much less, the machine was busy with other things.
"""

import multiprocessing
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.common import corpus, print_table, run_sections
from benchmarks.driver import Driver, Row, driven_window
from vmm_core.models.registry import ALGORITHMS
from vmm_gui.examples import EXAMPLES

_STALL_COLUMNS = ("While", "Seconds", "Longest stall (ms)", "CPU in it (ms)", "Limit")


def _scop() -> tuple[Path, Path]:
    return corpus("protein", "scop", "scop175_95.fa"), corpus("protein", "scop", "astral_20.fa")


def _proteins(driver: Driver) -> Iterator[Row]:
    library = driver.window.library
    yield driver.stall("Opening 21,394 proteins", lambda: driver.open(*_scop()))
    yield driver.stall("Filtering them", lambda: library.browser.filter.setText("a.1"))
    yield driver.stall("Clearing the filter", library.browser.filter.clear)
    yield driver.stall("Selecting them all", library.table.selectAll)
    yield driver.stall("Cross-validating PPM-C", lambda: driver.run("ppm-c", "sequences"))
    yield driver.stall(
        "Selecting one", lambda: driver.state.select(driver.state.sequences[5000:5001])
    )
    yield driver.stall("Selecting them all again", library.table.selectAll)
    driver.state.set_option("compare/algorithms", ["lz78", "ppm-c"])
    yield driver.stall("Comparing two algorithms on each", lambda: driver.show_and_run(1))
    yield driver.stall("Sorting that table", driver.window.compare.table.sort_by_current)
    yield driver.stall("Saving the workspace", driver.save)
    yield driver.stall("Reopening it", driver.reopen)
    yield driver.stall("Discarding it", driver.clear)
    yield driver.stall("Opening SCOP alone", lambda: driver.open(_scop()[0]))
    driver.state.set_option("classify/algorithms", ["lz78"])
    yield driver.stall("Previewing its classes", lambda: driver.window.show_page(2))
    yield driver.stall("Classifying it with LZ78", driver.window.run_page)


def _music(driver: Driver) -> Iterator[Row]:
    pieces, library = corpus("midi", "pieces"), driver.window.library
    symphony = pieces / "beethoven_symphony6_mvt1.mid"
    yield driver.stall("Opening a symphony movement", lambda: driver.open(symphony))
    yield driver.stall("Running Mixture on all its channels", lambda: driver.run("mixture"))
    yield driver.stall("Selecting one", lambda: driver.state.select(driver.state.sequences[:1]))
    yield driver.stall("Exporting every symbol", driver.export)
    yield driver.stall("Changing the encoding", lambda: library.encoding.setCurrentIndex(1))
    yield driver.stall("Opening 485 melodies", lambda: driver.open(corpus("midi", "melodies")))


def _text(driver: Driver) -> Iterator[Row]:
    yield driver.stall(
        "Opening book1", lambda: driver.open(corpus("calgary", "book1"), format="bytes")
    )
    for name in ALGORITHMS:
        yield driver.stall(f"Running `{name}` on it", partial(driver.run, name))
    yield driver.stall("Tuning PPM-C", lambda: driver.run("ppm-c", tune=True))
    yield driver.stall("Saving the workspace", driver.save)


def _stalls(title: str, rows: Callable[[Driver], Iterator[Row]]) -> None:
    with driven_window() as driver:
        print_table(title, _STALL_COLUMNS, rows(driver))


def _first_start() -> None:
    with tempfile.TemporaryDirectory() as cache:
        os.environ["VMM_CACHE"] = cache
        with driven_window(warm=False) as driver:
            print(f"\nnumba is imported before the window shows: {'numba' in sys.modules}")
            row = driver.stall("Compiling every algorithm", driver.window.warmer.start)
            print_table("The first start", _STALL_COLUMNS, [row])


def compiling() -> None:
    """In a process of its own, with an empty cache."""
    sys.stdout.flush()
    process = multiprocessing.get_context("spawn").Process(target=_first_start)
    process.start()
    process.join()


def _cancels(driver: Driver) -> Iterator[Row]:
    yield driver.cancel("Opening 21,394 proteins", lambda: driver.open(*_scop()))
    # Cancel frees the window at once, but cannot stop the compiler. Small runs get that done first.
    driver.do(lambda: driver.open(corpus("calgary", "paper5"), format="bytes"))
    for name in ALGORITHMS:
        driver.do(partial(driver.run, name, tune=True))
    driver.do(lambda: driver.open(corpus("calgary", "book1"), format="bytes"))
    for name in ALGORITHMS:
        tuned = partial(driver.run, name, "segments", tune=True)
        yield driver.cancel(f"`{name}` on book1, tuned, in segments", tuned)
    driver.do(lambda: driver.run("lz78", "segments"))
    yield driver.cancel("Exporting every symbol", driver.export)
    yield driver.cancel("Saving the workspace", driver.save)
    driver.do(lambda: driver.open(Path(EXAMPLES[-1].path)))
    driver.do(lambda: driver.show_and_run(2))
    driver.do(lambda: driver.open(_scop()[0]))
    driver.do(lambda: driver.window.show_page(2))
    yield driver.cancel("Classifying SCOP", driver.window.run_page)


def cancelling() -> None:
    with driven_window() as driver:
        print_table("Cancel", ("Work", "Until it has stopped (ms)", "Limit"), _cancels(driver))


if __name__ == "__main__":
    run_sections(
        __doc__,
        {
            "compiling": compiling,
            "proteins": partial(_stalls, "Stalls with many records", _proteins),
            "music": partial(_stalls, "Stalls with music", _music),
            "text": partial(_stalls, "Stalls with a long sequence", _text),
            "cancel": cancelling,
        },
    )
