"""What all panes share: the mapping to pixels, bar lines, the cursor and the selection."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter

from vmm_core.arrays import Floats
from vmm_core.evaluation.inspection.axes import Columns
from vmm_core.evaluation.inspection.rulers import Tick
from vmm_gui.predict.navigator import Navigator, Range
from vmm_gui.predict.painting import boxes_between, fill_boxes, pen, small_font, write
from vmm_gui.style import mix
from vmm_gui.theme import LIGHT, Theme
from vmm_gui.widgets.plots import translucent

import pyqtgraph as pg  # isort: skip

Shown = TypeVar("Shown")


@dataclass
class Stage(Generic[Shown]):
    """What the panes of one stack draw, and how."""

    navigator: Navigator
    live: bool
    """False in a figure, which has no cursor, selection or hints."""
    theme: Theme = LIGHT
    content: Shown | None = None
    root: bool = False
    """Whether losses stand on a square-root scale."""


class Ticks(pg.AxisItem):
    """An axis that shows exactly the ticks that it is given."""

    def __init__(self, side: str) -> None:
        super().__init__(side, maxTickLength=4)
        self.enableAutoSIPrefix(False)
        self.setStyle(tickFont=small_font(), hideOverlappingLabels=12, tickAlpha=255)
        self.label.setFont(small_font())
        self._ticks: list[Tick] | None = None

    def dress(self, theme: Theme, title: str) -> None:
        self.setPen(pen(theme.grid))
        self.setTickPen(pen(theme.muted))
        self.setLabel(title or None)
        self.setTextPen(pen(theme.muted))
        self.resizeEvent()  # Only this centres a new label.

    def place(self, low: float, high: float, ticks: list[Tick]) -> None:
        if ticks != self._ticks or [low, high] != self.range:
            self._ticks = ticks
            self.setRange(low, high)
            self.setTicks([ticks])


class Pane(pg.GraphicsWidget, Generic[Shown]):
    """A strip that paints what is in view in its own pixels, so that a frame costs the same
    at any length. A subclass implements `draw`."""

    marked = True
    """Whether it lies on the shared axis, and so shows the cursor and answers the mouse."""
    stretch = 0
    """Its share of the spare height. With none, its height is `least_height`."""

    def __init__(self, stage: Stage[Shown]) -> None:
        super().__init__()
        self.stage = stage
        self.navigator = stage.navigator
        self.gutter: pg.GraphicsWidget | None = None
        """What stands at its left."""

    @property
    def shown(self) -> Shown:
        assert self.stage.content is not None
        return self.stage.content

    @property
    def theme(self) -> Theme:
        return self.stage.theme

    @property
    def area(self) -> QRectF:
        return QRectF(self.rect())

    def least_height(self, width: float) -> int:
        return 40

    def prepare(self) -> None:
        """Catch up with new content, a new theme or a new size."""

    def draw(self, painter: QPainter) -> None:
        raise NotImplementedError

    def explain(self, point: QPointF) -> str:
        """The pane's own words for a point that the pointer rests on, if it has any."""
        return ""

    def extent(self) -> Range:
        return self.navigator.low, self.navigator.high

    def pixels(self, x: Floats) -> Floats:
        """Places on the axis as pixels, kept near enough to the pane for Qt to draw them."""
        (low, high), width = self.extent(), self.area.width()
        return np.clip((x - low) * (width / (high - low)), -2 * width, 3 * width)

    def place_at(self, point: QPointF) -> float:
        low, high = self.extent()
        return low + point.x() / max(self.area.width(), 1) * (high - low)

    def index_at(self, point: QPointF) -> int:
        return self.navigator.axis.index_at(self.place_at(point))

    def columns(self) -> Columns:
        return self.navigator.axis.columns(*self.extent(), self.area.width())

    def band(self, low: float, high: float) -> QRectF:
        left, right = self.pixels(np.array([low, high])).tolist()
        return QRectF(left, 0, right - left, self.area.height())

    def draw_bar_lines(self, painter: QPainter) -> None:
        x = self.pixels(self.navigator.ruler.bar_lines(*self.extent(), self.area.width() / 14))
        faint = mix(self.theme.plot, self.theme.grid, 0.75)
        fill_boxes(painter, boxes_between(x, x, 0, self.area.height()), faint)

    def draw_cursor(self, painter: QPainter, index: int) -> None:
        band = self.band(*self.navigator.axis.extent(index, index + 1))
        painter.setPen(pen(translucent(self.theme.text, 0.75)))
        if band.width() < 5:
            painter.drawLine(QLineF(band.center().x(), 0, band.center().x(), band.bottom()))
        else:
            painter.setBrush(translucent(self.theme.text, 0.07))
            painter.drawRect(band.adjusted(-1, -1, -1, 1))

    def paint(self, painter: QPainter, *_: object) -> None:
        if self.stage.content is None or self.area.isEmpty():
            return
        painter.save()
        painter.setClipRect(self.area)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setFont(small_font())
        self.draw(painter)
        if self.marked and self.stage.live:
            self._draw_marks(painter)
        painter.restore()

    def _draw_marks(self, painter: QPainter) -> None:
        navigator = self.navigator
        if navigator.selection:
            painter.setPen(pen(translucent(self.theme.accent, 0.7)))
            painter.setBrush(translucent(self.theme.accent, 0.08))
            painter.drawRect(self.band(*navigator.selection).adjusted(0, -1, 0, 1))
        if navigator.cursor is not None:
            self.draw_cursor(painter, navigator.cursor)
        if navigator.playhead is not None:
            x = navigator.ruler.at_seconds(navigator.playhead)
            painter.fillRect(self.band(x, x).adjusted(-1, 0, 1, 0), self.theme.warning)


class Caption(Pane[Shown]):
    """A few words in the gutter."""

    marked = False

    def __init__(self, stage: Stage[Shown], words: Callable[[], str]) -> None:
        super().__init__(stage)
        self._words = words

    def draw(self, painter: QPainter) -> None:
        write(painter, self.area.adjusted(0, 0, -5, 0), self._words(), self.theme.muted)
