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
from benchmarks.window_session import Row, Session, window_session
from vmm_core.models.registry import ALGORITHMS
from vmm_gui.examples import EXAMPLES

_STALL_COLUMNS = ("While", "Seconds", "Longest stall (ms)", "CPU in it (ms)", "Limit")


def _scop() -> tuple[Path, Path]:
    return corpus("protein", "scop", "scop175_95.fa"), corpus("protein", "scop", "astral_20.fa")


def _proteins(s: Session) -> Iterator[Row]:
    library = s.window.library
    yield s.stall("Opening 21,394 proteins", lambda: s.open(*_scop()))
    yield s.stall("Filtering them", lambda: library.browser.filter.setText("a.1"))
    yield s.stall("Clearing the filter", library.browser.filter.clear)
    yield s.stall("Selecting them all", library.table.selectAll)
    yield s.stall("Cross-validating PPM-C", lambda: s.run("ppm-c", "sequences"))
    yield s.stall("Selecting one", lambda: s.state.select(s.state.sequences[5000:5001]))
    yield s.stall("Selecting them all again", library.table.selectAll)
    s.state.set_option("compare/algorithms", ["lz78", "ppm-c"])
    yield s.stall("Comparing two algorithms on each", lambda: s.show_and_run(1))
    yield s.stall("Sorting that table", s.window.compare.table.sort_by_current)
    yield s.stall("Saving the workspace", s.save)
    yield s.stall("Reopening it", s.reopen)
    yield s.stall("Discarding it", s.clear)
    yield s.stall("Opening SCOP alone", lambda: s.open(_scop()[0]))
    s.state.set_option("classify/algorithms", ["lz78"])
    yield s.stall("Previewing its classes", lambda: s.window.show_page(2))
    yield s.stall("Classifying it with LZ78", s.window.run_page)


def _music(s: Session) -> Iterator[Row]:
    pieces, library = corpus("midi", "pieces"), s.window.library
    symphony = pieces / "beethoven_symphony6_mvt1.mid"
    yield s.stall("Opening a symphony movement", lambda: s.open(symphony))
    yield s.stall("Running Mixture on all its channels", lambda: s.run("mixture"))
    yield s.stall("Selecting one", lambda: s.state.select(s.state.sequences[:1]))
    yield s.stall("Exporting every symbol", s.export)
    yield s.stall("Changing the encoding", lambda: library.encoding.setCurrentIndex(1))
    yield s.stall("Opening 485 melodies", lambda: s.open(corpus("midi", "melodies")))


def _text(s: Session) -> Iterator[Row]:
    yield s.stall("Opening book1", lambda: s.open(corpus("calgary", "book1"), format="bytes"))
    for name in ALGORITHMS:
        yield s.stall(f"Running `{name}` on it", partial(s.run, name))
    yield s.stall("Tuning PPM-C", lambda: s.run("ppm-c", tune=True))
    yield s.stall("Saving the workspace", s.save)


def _stalls(title: str, rows: Callable[[Session], Iterator[Row]]) -> None:
    with window_session() as session:
        print_table(title, _STALL_COLUMNS, rows(session))


def _first_start() -> None:
    with tempfile.TemporaryDirectory() as cache:
        os.environ["VMM_CACHE"] = cache
        with window_session(warm=False) as session:
            print(f"\nnumba is imported before the window shows: {'numba' in sys.modules}")
            row = session.stall("Compiling every algorithm", session.window.warmer.start)
            print_table("The first start", _STALL_COLUMNS, [row])


def compiling() -> None:
    """In a process of its own, with an empty cache."""
    sys.stdout.flush()
    process = multiprocessing.get_context("spawn").Process(target=_first_start)
    process.start()
    process.join()


def _cancels(s: Session) -> Iterator[Row]:
    yield s.cancel("Opening 21,394 proteins", lambda: s.open(*_scop()))
    # Cancel frees the window at once, but cannot stop the compiler. Small runs get that done first.
    s.do(lambda: s.open(corpus("calgary", "paper5"), format="bytes"))
    for name in ALGORITHMS:
        s.do(partial(s.run, name, tune=True))
    s.do(lambda: s.open(corpus("calgary", "book1"), format="bytes"))
    for name in ALGORITHMS:
        tuned = partial(s.run, name, "segments", tune=True)
        yield s.cancel(f"`{name}` on book1, tuned, in segments", tuned)
    s.do(lambda: s.run("lz78", "segments"))
    yield s.cancel("Exporting every symbol", s.export)
    yield s.cancel("Saving the workspace", s.save)
    s.do(lambda: s.open(Path(EXAMPLES[-1].path)))
    s.do(lambda: s.show_and_run(2))
    s.do(lambda: s.open(_scop()[0]))
    s.do(lambda: s.window.show_page(2))
    yield s.cancel("Classifying SCOP", s.window.run_page)


def cancelling() -> None:
    with window_session() as session:
        print_table("Cancel", ("Work", "Until it has stopped (ms)", "Limit"), _cancels(session))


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
