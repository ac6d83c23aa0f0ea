"""The plot of one item's loss under two classes' models."""

import math

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent

from vmm_core.arrays import Floats
from vmm_core.evaluation.classification.explain import Curve, Verdict, lead, smoothed
from vmm_gui.state import AppState
from vmm_gui.widgets.plots import series_colour, style_plot, translucent

import pyqtgraph as pg  # isort: skip

VIEWS = ("Moving average", "Each symbol", "Running lead")
_FEW_POINTS = 1500
"""Wide, dashed and smooth pens are slow, and say nothing once points outnumber pixels."""
_STEPS: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}


class LossPlot(pg.PlotWidget):
    """Positions count from 1 on the axis, and from 0 in the code."""

    pointed = Signal(int)
    """The index, in the item's packed codes, that the cursor moved to."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self.position: int | None = None
        self._state = state
        self._length, self._residues = 0, ""
        self._cursor = pg.InfiniteLine()
        self.setAccessibleName("Loss along the sequence")
        self.setMinimumHeight(8 * self.fontMetrics().height())
        self.plotItem.setMouseEnabled(True, False)
        self.plotItem.getAxis("top").setStyle(tickLength=0, hideOverlappingLabels=False)
        self.plotItem.vb.sigXRangeChanged.connect(self._letter)
        self.plotItem.vb.sigResized.connect(self._letter)
        self.scene().sigMouseMoved.connect(self._hover)

    def draw(self, curves: tuple[Curve, Curve], verdict: Verdict, view: str) -> None:
        theme, plot, item = self._state.theme, self.plotItem, curves[0].item
        self.position, self._length = None, len(item.codes) - 1
        self._residues = item.record.residues if item.record else ""
        self.setBackground(theme.plot)
        style_plot(plot, theme)
        plot.clear()
        plot.showAxis("top", bool(self._residues))
        tint = translucent(series_colour(theme, curves.index(verdict.winner)), 0.12)
        span = (verdict.stretch.start + 0.5, verdict.stretch.stop + 0.5)
        stretch = pg.LinearRegionItem(span, brush=tint, pen=pg.mkPen(None), movable=False)
        plot.addItem(stretch, ignoreBounds=True)
        if view == VIEWS[2]:
            self._draw_lead(verdict, series_colour(theme, curves.index(verdict.winner)))
        else:
            self._draw_losses(curves, verdict, averaged=view == VIEWS[0])
        self._cursor.setPen(pg.mkPen(theme.muted))
        self._cursor.hide()
        plot.addItem(self._cursor, ignoreBounds=True)
        plot.setLimits(xMin=0, xMax=self._length + 1, minXRange=min(10, self._length))
        plot.setXRange(0, self._length + 1, padding=0)
        plot.enableAutoRange(y=True)
        self._letter()

    def point_at(self, position: int) -> None:
        """Move the cursor, and keep it in view."""
        self.position = position = min(max(position, 0), self._length - 1)
        self._cursor.setPos(position + 1)
        self._cursor.show()
        left, right = self.plotItem.vb.viewRange()[0]
        if not left <= position + 1 <= right:
            self.plotItem.vb.translateBy(x=position + 1 - (left + right) / 2)
        self.pointed.emit(position)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        scale = {"+": 0.5, "=": 0.5, "-": 2, "0": self._length}.get(event.text())
        if scale:
            centre = None if self.position is None else (self.position + 1, 0)
            self.plotItem.vb.scaleBy(x=scale, center=centre)
        elif event.key() not in _STEPS:
            event.ignore()
        elif self.position is None:
            self.point_at(math.ceil(self.plotItem.vb.viewRange()[0][0]) - 1)
        else:
            far = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            stride = max(10, self._length // 100) if far else 1
            self.point_at(self.position + _STEPS[event.key()] * stride)

    def _draw_losses(self, curves: tuple[Curve, Curve], verdict: Verdict, averaged: bool) -> None:
        self._level(verdict.blind)
        for number, curve in enumerate(curves):
            values, window = smoothed(curve) if averaged else (curve.losses, 1)
            self._line(values, series_colour(self._state.theme, number), dashed=number == 1)
        self.plotItem.setLabel("left", "Loss (bits)")
        self.plotItem.setLabel("bottom", "Position" + f" (mean of {window:,})" * averaged)

    def _draw_lead(self, verdict: Verdict, colour: str) -> None:
        self._level(0)
        self._line(lead(verdict.winner, verdict.loser), colour, dashed=False)
        self.plotItem.setLabel("left", "Lead (bits)")
        self.plotItem.setLabel("bottom", "Position (the line rises where the winner gains)")

    def _level(self, height: float) -> None:
        pen = pg.mkPen(self._state.theme.muted, style=Qt.PenStyle.DotLine)
        self.plotItem.addItem(pg.InfiniteLine(height, angle=0, pen=pen), ignoreBounds=True)

    def _line(self, values: Floats, colour: str, dashed: bool) -> None:
        few = self._length <= _FEW_POINTS
        style = Qt.PenStyle.DashLine if dashed and few else Qt.PenStyle.SolidLine
        pen = pg.mkPen(colour, width=2 if few else 1, style=style)
        x = np.arange(1.0, self._length + 1)
        line = self.plotItem.plot(x, values[:-1], pen=pen, connect="finite", antialias=few)
        if not few:
            line.setDownsampling(auto=True, method="peak")
            line.setClipToView(True)

    def _letter(self) -> None:
        """Write the residues above the plot wherever they have room."""
        box, axis = self.plotItem.vb, self.plotItem.getAxis("top")
        left, right = box.viewRange()[0]
        fits = box.width() >= (right - left) * self.fontMetrics().horizontalAdvance("M")
        shown = range(max(math.ceil(left), 1), min(int(right), len(self._residues)) + 1)
        axis.setTicks([[(at, self._residues[at - 1]) for at in shown] if fits else []])
        axis.setHeight(self.fontMetrics().height() + 3 if fits else 1)

    def _hover(self, point: QPointF) -> None:
        box = self.plotItem.vb
        if self._length and box.sceneBoundingRect().contains(point):
            left, right = box.viewRange()[0]
            nearest = round(box.mapSceneToView(point).x())
            self.point_at(min(max(nearest, math.ceil(left)), int(right)) - 1)
