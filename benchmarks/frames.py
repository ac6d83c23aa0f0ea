"""Frames a second while panning and zooming the Predict page, and whether spikes stay visible.

Run `python -m benchmarks.frames`, under `xvfb-run` where there is no display. A frame is one
mouse event, sent to the real window, and all the painting that follows from it.
"""

import os
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, QSettings, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from benchmarks.common import corpus, print_table, run_sections, verdict
from vmm_core.encodings.encode import encode
from vmm_core.evaluation.protocols import Protocol
from vmm_core.evaluation.scores import ScoreRequest, ScoreRun
from vmm_core.evaluation.scoring import score
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.formats.load import load
from vmm_gui.predict.look import option_key
from vmm_gui.predict.page import PredictPage
from vmm_gui.predict.stack import Stack
from vmm_gui.smoothness import keep_smooth
from vmm_gui.state import AppState
from vmm_gui.window import MainWindow

FRAME_MS = 1000 / 30
SIZE = tuple(map(int, os.environ.get("VMM_WINDOW", "1280x720").split("x")))
COLUMNS = ("View", "Move", "Frames a second", "Median ms", "CPU ms", "95th percentile ms", "Limit")
SPIKES = 20

_NONE = Qt.KeyboardModifier.NoModifier
_LEFT, _NO_BUTTON = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton


@contextmanager
def showing(path: Path, format: str = "auto") -> Iterator[PredictPage]:
    """The window, with every track on and a kept run, and all of a file scored."""
    state = AppState()
    window = MainWindow(state)
    window.runner.automatic = False
    window.resize(*SIZE)
    window.show()
    documents = load([path], format).documents
    sequences = tuple(encode(documents))
    for track in ("entropy", "context"):
        state.set_option(option_key(sequences[0].kind, track), True)
    kept, latest = (
        score(ScoreRequest(sequences, (ModelSpec(name),), Protocol("segments")), detail=True)
        for name in ("lz78", "ppm-c")
    )
    state.set_library(documents, state.encoding, sequences)
    state.select(sequences)
    state.set_overlays((kept,))
    state.set_run(latest)
    with keep_smooth(state.jobs):
        settle(state)
        yield window.predict
    state.set_unsaved(False)
    window.close()


def settle(state: AppState) -> None:
    for _ in range(20):
        QApplication.processEvents()
        time.sleep(0.01)
    if state.jobs.jobs:
        settle(state)


def zooming(plot: Stack[Any]) -> Iterator[QEvent]:
    """Turns of the wheel, from the whole length down to the closest view and back."""
    at, navigator = QPointF(plot.width() * 0.7, plot.height() * 0.4), plot.navigator
    navigator.fit()
    for turn in (60, -60):
        while (navigator.span > 1.001 * navigator.ruler.least_span, navigator.zoomed)[turn < 0]:
            phase = Qt.ScrollPhase.NoScrollPhase
            yield QWheelEvent(at, at, QPoint(), QPoint(0, turn), _NO_BUTTON, _NONE, phase, False)


def panning(plot: Stack[Any]) -> Iterator[QEvent]:
    """A drag at each of several magnifications."""
    y, kind = plot.height() * 0.4, QEvent.Type
    for factor in (2, 10, 50, 5000):
        plot.navigator.fit()
        plot.navigator.zoom(factor, (plot.navigator.low + plot.navigator.high) / 2)
        at = QPointF(plot.width() * 0.8, y)
        yield QMouseEvent(kind.MouseButtonPress, at, at, _LEFT, _LEFT, _NONE)
        for step in range(1, 30):
            at = QPointF(plot.width() * 0.8 - 6 * step, y)
            yield QMouseEvent(kind.MouseMove, at, at, _NO_BUTTON, _LEFT, _NONE)
        yield QMouseEvent(kind.MouseButtonRelease, at, at, _LEFT, _NO_BUTTON, _NONE)


def measure(view: str, plot: Stack[Any]) -> Iterator[tuple[object, ...]]:
    """Only events that move the view count as frames."""
    navigator = plot.navigator
    for name, events in (("zoom", zooming), ("pan", panning)):
        wall, cpu = [], []
        for event in events(plot):
            QApplication.processEvents()
            before = navigator.low, navigator.high
            start, start_cpu = time.perf_counter(), time.thread_time()
            QApplication.sendEvent(plot.viewport(), event)
            QApplication.processEvents()
            if (navigator.low, navigator.high) != before:
                wall.append(1000 * (time.perf_counter() - start))
                cpu.append(1000 * (time.thread_time() - start_cpu))
        slow = float(np.percentile(wall, 95))
        figures = (statistics.median(wall), statistics.median(cpu), slow)
        rate = f"{1000 / statistics.mean(wall):.0f}"
        yield view, name, rate, *(f"{ms:.1f}" for ms in figures), verdict(slow, round(FRAME_MS, 1))


def visible_spikes(page: PredictPage, run: ScoreRun) -> int:
    """Plant lone spikes above every real loss, and count those that reach the screen."""
    losses = run.scores[0].losses.copy()
    places = np.linspace(0, len(losses), SPIKES + 2)[1:-1].astype(np.int64)
    losses[places] = 2 * np.nanmax(losses)
    page.state.set_overlays(())
    page.state.set_run(replace(run, scores=(replace(run.scores[0], losses=losses),)))
    settle(page.state)
    plot = page.sequence_view.plot
    plot.navigator.cursor = None
    plot.navigator.fit()
    image, track = plot.viewport().grab().toImage(), plot.loss
    y = float(track.y(losses[places[:1]])[0]) + 2
    seen = 0
    for x in track.pixels(np.add(places, 1.0)).tolist():
        at = plot.point_of(track, QPointF(x, y))
        near = {image.pixelColor(at + QPoint(dx, 0)).name() for dx in range(-2, 3)}
        seen += near != {page.state.theme.plot}
    return seen


def million() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "million.txt")
        books = (corpus("calgary", name).read_bytes() for name in ("book1", "book2"))
        path.write_bytes(b"".join(books)[:1_000_000])
        with showing(path, "bytes") as page:
            rows = measure("1,000,000 bytes", page.sequence_view.plot)
            print_table("The start of book1 and book2", COLUMNS, rows)
            assert page.state.run is not None
            seen = visible_spikes(page, page.state.run)
            print(f"\nWith all of it in view, {seen} of {SPIKES} one-symbol spikes are drawn.")


def symphony() -> None:
    def rows(page: PredictPage) -> Iterator[tuple[object, ...]]:
        yield from measure("Whole piece", page.piece_view.plot)
        page.open(max(page.state.sequences, key=len))
        settle(page.state)
        yield from measure("Longest channel", page.sequence_view.plot)

    with showing(corpus("midi", "pieces", "beethoven_symphony6_mvt1.mid")) as page:
        print_table("beethoven_symphony6_mvt1.mid", COLUMNS, rows(page))


def titin() -> None:
    with showing(corpus("protein", "repeats", "titin_human.fa")) as page:
        print_table("titin_human.fa", COLUMNS, measure("34,350 residues", page.sequence_view.plot))


if __name__ == "__main__":
    application = QApplication([])
    with tempfile.TemporaryDirectory() as preferences:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, preferences)
        run_sections(__doc__, {"million": million, "symphony": symphony, "titin": titin})
