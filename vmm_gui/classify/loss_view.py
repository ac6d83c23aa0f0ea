"""One item's loss along the sequence, under the models of two classes."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from vmm_core.arrays import Floats
from vmm_core.encodings.describe import describe_position
from vmm_core.evaluation.classification.explain import Curve, explain, lead, smoothed
from vmm_core.evaluation.classification.items import Item
from vmm_core.progress import Progress
from vmm_gui.classify.shown import Shown
from vmm_gui.state import AppState
from vmm_gui.widgets.actions import make_action
from vmm_gui.widgets.plots import series_colour, style_plot
from vmm_gui.widgets.text import ElidedLabel, markup

import pyqtgraph as pg  # isort: skip

_VIEWS = ("Moving average", "Each symbol", "Running lead")
_HINT = "Lower is a better fit. Point, or use the arrow keys, to read a position."


class Explained(NamedTuple):
    curves: tuple[Curve, Curve]
    sources: tuple[Item | None, ...]
    """The training item that each curve leans on most, if its model names any."""


class LossView(QWidget):
    """`explained` is None while there is nothing to show."""

    changed = Signal()
    """`explained`."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self.explained: Explained | None = None
        self._state = state
        self._wanted: tuple[Shown, int] | None = None
        self._position = 0
        self.title = ElidedLabel(role="heading")
        self.style_choice = QComboBox()
        self.style_choice.setAccessibleName("What to plot")
        self.style_choice.addItems(_VIEWS)
        self.keys = (ElidedLabel(), ElidedLabel())
        self.readout = ElidedLabel(role="muted")
        self.figure = QWidget()
        """The plot with its keys, as it is exported."""
        self.view = pg.PlotWidget()
        self.view.setAccessibleName("Loss along the sequence")
        self.view.keyPressEvent = self._step
        self.plot = self.view.getPlotItem()
        self.plot.setMouseEnabled(True, False)
        self._cursor = pg.InfiniteLine()
        close = QToolButton()
        close.setDefaultAction(make_action(self, "Close", self.clear))
        top = QHBoxLayout()
        top.addWidget(self.title, 1)
        top.addWidget(self.style_choice)
        top.addWidget(close)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 2, 12, 4)
        layout.setSpacing(1)
        layout.addLayout(top)
        layout.addWidget(self.figure, 1)
        layout.addWidget(self.readout)
        inner = QVBoxLayout(self.figure)
        inner.setContentsMargins(0, 0, 0, 0)
        inner.setSpacing(1)
        for widget in (*self.keys, self.view):
            inner.addWidget(widget, widget is self.view)
        self.view.setMinimumHeight(90)
        self.style_choice.currentIndexChanged.connect(self._draw)
        self.view.scene().sigMouseMoved.connect(self._hover)
        state.theme_changed.connect(self._draw)

    def display(self, shown: Shown, row: int) -> None:
        """Train the two models again in the background, and plot an item under them."""
        wanted = (shown, row)
        if wanted == self._wanted:
            return
        self._wanted = wanted

        def work(_: Progress) -> Explained:
            curves = explain(shown.dataset, shown.run, shown.group, row)
            return Explained(curves, tuple(curve.main_source() for curve in curves))

        def show(explained: Explained) -> None:
            if wanted is self._wanted:
                self.explained, self._position = explained, 0
                self._draw()
                self.changed.emit()

        self._state.jobs.start("Explaining", work, show, key="classify/explain", quiet=True)

    def clear(self) -> None:
        self.explained = self._wanted = None
        self.changed.emit()

    def point_at(self, position: int) -> None:
        """Move the cursor to an index of the item's packed codes."""
        if self.explained is None:
            return
        explained, item = self.explained, self.explained.curves[0].item
        self._position = position = min(max(position, 0), len(item.codes) - 2)
        self._cursor.setPos(position + 1)
        self._cursor.show()
        sequence, index = item.locate(position)
        if index == len(sequence):
            return
        place = describe_position(sequence, index)
        if len(item.sequences) > 1:
            place = f"{sequence.name}, {place}"

        def describe(_: Progress) -> str:
            return "; ".join(
                _at(c, position, s is not None) for c, s in zip(*explained, strict=True)
            )

        def show(text: str) -> None:
            if explained is self.explained:
                self.readout.setText(f"{place}: {text}")

        self._state.jobs.start("Explaining", describe, show, key="classify/cursor", quiet=True)

    def _draw(self) -> None:
        if self.explained is None:
            return
        theme, (curves, sources) = self._state.theme, self.explained
        self.view.setBackground(theme.plot)
        style_plot(self.plot, theme)
        self.plot.clear()
        self.title.setText(curves[0].item.header)
        self.readout.setText(_HINT)
        for number, (key, curve, source) in enumerate(zip(self.keys, curves, sources, strict=True)):
            leaning = f"; leans on {source.header}" if source else ""
            key.setText(
                f"{'━╍'[number] * 2} {curve.label} ({curve.role}): {curve.bits:,.1f} bits{leaning}"
            )
            key.setStyleSheet(f"QLabel {{ color: {series_colour(theme, number)}; }}")
        x = np.arange(1.0, len(curves[0].losses) + 1)
        if self.style_choice.currentIndex() == 2:
            self._draw_lead(x, curves)
        else:
            self._draw_losses(x, curves)
        self._cursor.setPen(pg.mkPen(theme.muted))
        self._cursor.hide()
        self.plot.addItem(self._cursor, ignoreBounds=True)
        self.plot.setLimits(xMin=0, xMax=len(x), minXRange=min(10, len(x)))
        self.plot.enableAutoRange()

    def _draw_losses(self, x: Floats, curves: tuple[Curve, Curve]) -> None:
        averaged = self.style_choice.currentIndex() == 0
        for number, curve in enumerate(curves):
            values, window = smoothed(curve) if averaged else (curve.losses, 1)
            self._line(x, values, series_colour(self._state.theme, number), dashed=number == 1)
        self.plot.setLabel("left", "Loss (bits)")
        self.plot.setLabel("bottom", "Position" + f" (mean of {window})" * averaged)

    def _draw_lead(self, x: Floats, curves: tuple[Curve, Curve]) -> None:
        theme = self._state.theme
        self.plot.addLine(y=0, pen=pg.mkPen(theme.grid))
        self._line(x, lead(*curves), theme.text, dashed=False)
        self.plot.setLabel("left", "Lead (bits)")
        self.plot.setLabel("bottom", markup(f"Position (above 0, {curves[0].label} is ahead)"))

    def _line(self, x: Floats, y: Floats, colour: str, dashed: bool) -> None:
        # Wide, dashed and smooth pens are slow, and say nothing once points outnumber pixels.
        short = len(x) <= 1500
        style = Qt.PenStyle.DashLine if dashed and short else Qt.PenStyle.SolidLine
        pen = pg.mkPen(colour, width=2 if short else 1, style=style)
        line = self.plot.plot(x, y, pen=pen, connect="finite", antialias=short)
        if not short:
            line.setDownsampling(auto=True, method="peak")
            line.setClipToView(True)

    def _hover(self, point: QPointF) -> None:
        if self.plot.vb.sceneBoundingRect().contains(point):
            self.point_at(round(self.plot.vb.mapSceneToView(point).x()) - 1)

    def _step(self, event: QKeyEvent) -> None:
        steps: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
        if event.key() not in steps:
            event.ignore()
            return
        far = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        self.point_at(
            self._position + steps[event.key()] * (10 if far else 1) * self._cursor.isVisible()
        )


def _at(curve: Curve, position: int, names_sources: bool) -> str:
    if np.isnan(curve.losses[position]):
        return f"{curve.label} not scored"
    text = f"{curve.label} {curve.losses[position]:.2f} bits"
    source = curve.source(position) if names_sources else None
    return f"{text}, from {source[0].name} at {source[1] + 1}" if source else text
