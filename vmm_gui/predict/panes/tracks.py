"""Values along the sequence as bars under a moving average: loss, entropy and context length."""

from collections.abc import Callable
from typing import Final

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter

from vmm_core.arrays import Floats
from vmm_core.evaluation.inspection.axes import Columns
from vmm_core.evaluation.inspection.likeness import PROTEIN_BACKGROUND
from vmm_core.evaluation.inspection.scales import HeightScale
from vmm_core.evaluation.inspection.sequence import Inspection
from vmm_core.evaluation.inspection.series import Series
from vmm_gui.predict.painting import (
    CENTRE,
    boxes_between,
    draw_curve,
    fill_boxes,
    line_height,
    pen,
    write,
)
from vmm_gui.predict.panes.base import Pane, Stage, Ticks
from vmm_gui.style import mix
from vmm_gui.theme import Theme
from vmm_gui.widgets.plots import series_colour, translucent

MEAN_STYLE: Final = Qt.PenStyle.DashLine
BASELINE_STYLES: Final = {
    "Uniform": Qt.PenStyle.DotLine,
    "Zero-order": Qt.PenStyle.DashDotLine,
    "Background": Qt.PenStyle.SolidLine,
}
CURVE_WIDTH: Final = 1.6
_BRIDGED = 0.015
"""The longest rest that a curve is drawn across, as a share of the view."""


def bar_colour(theme: Theme, colour: str) -> str:
    return mix(theme.plot, colour, 0.34 if theme.dark else 0.3)


def training_colour(theme: Theme) -> str:
    return mix(theme.plot, theme.training, 0.35)


class _Track(Pane[Inspection]):
    def __init__(self, stage: Stage[Inspection]) -> None:
        super().__init__(stage)
        self.gutter = self.ticks = Ticks("left")
        self.heights = HeightScale(1.0)

    def rescale(self, heights: HeightScale, title: str = "") -> None:
        self.heights = heights
        self.ticks.dress(self.theme, title)
        lines = max(2, self.area.height() / line_height())
        # A label at the very top would run into the pane above.
        ticks = [tick for tick in heights.ticks(lines / 1.1) if tick[0] <= 1 - 0.45 / lines]
        self.ticks.place(0, 1, ticks)

    def y(self, values: Floats) -> Floats:
        return self.area.height() * (1 - self.heights.heights(values))

    def draw_ground(self, painter: QPainter) -> None:
        if self.shown.training:
            end = self.navigator.axis.extent(0, self.shown.training)[1]
            painter.fillRect(self.band(self.navigator.ruler.low, end), training_colour(self.theme))
        self.draw_bar_lines(painter)
        painter.fillRect(QRectF(0, self.area.height() - 1, self.area.width(), 1), self.theme.grid)

    def draw_bars(self, painter: QPainter, series: Series, columns: Columns, colour: str) -> None:
        top = np.minimum(self.y(series.highs(columns.bounds)), self.area.height() - 1)
        left, right = self.pixels(columns.left), self.pixels(columns.right)
        boxes = boxes_between(left, right, top, self.area.height() - top)
        fill_boxes(painter, boxes[~np.isnan(top)], bar_colour(self.theme, colour))

    def draw_average(
        self, painter: QPainter, series: Series, columns: Columns, colour: str
    ) -> None:
        x, values = series.average_line(columns, _BRIDGED * self.navigator.span)
        draw_curve(painter, self.pixels(x), self.y(values), colour, CURVE_WIDTH)

    def draw_tag(self, painter: QPainter, band: QRectF, text: str, ground: str) -> None:
        """Words at the top of the visible part of a band."""
        room = band.intersected(self.area).adjusted(1, 0, -1, 0)
        width = min(painter.fontMetrics().horizontalAdvance(text) + 9, room.width())
        if width > 40:
            box = QRectF(room.left(), 0, width, line_height())
            painter.fillRect(box, translucent(ground, 0.85))
            write(painter, box.adjusted(4, 0, -2, 0), text, self.theme.text)


class DetailTrack(_Track):
    stretch = 1

    def __init__(
        self, stage: Stage[Inspection], title: str, pick: Callable[[Inspection], Series | None]
    ) -> None:
        super().__init__(stage)
        self.title, self.pick = title, pick

    def least_height(self, width: float) -> int:
        return 38

    def prepare(self) -> None:
        series = self.pick(self.shown)
        top = max(1.0, series.top if series else 0)
        self.rescale(HeightScale(top, root=top > 40))

    def draw(self, painter: QPainter) -> None:
        self.draw_ground(painter)
        if series := self.pick(self.shown):
            columns = self.columns()
            self.draw_bars(painter, series, columns, self.theme.muted)
            self.draw_average(painter, series, columns, self.theme.muted)
        self.draw_tag(painter, self.area, self.title, self.theme.plot)


class LossTrack(_Track):
    stretch = 4

    def __init__(self, stage: Stage[Inspection]) -> None:
        super().__init__(stage)
        self.message = ""

    def least_height(self, width: float) -> int:
        return 70

    def prepare(self) -> None:
        title = "Loss (bits)"
        if self.stage.root:
            title = "Loss (bits, √ scale)" if self.area.height() > 8 * line_height() else "Bits (√)"
        self.rescale(HeightScale(self.shown.top, self.stage.root), title)

    def draw(self, painter: QPainter) -> None:
        shown, theme, columns = self.shown, self.theme, self.columns()
        self.draw_ground(painter)
        if shown.sequence.kind == "fasta":
            self._draw_from_background(painter, columns)
        else:
            self.draw_bars(painter, shown.losses, columns, theme.series[0])
        for name, bits in shown.baselines:
            self._draw_level(painter, bits, theme.muted, BASELINE_STYLES[name])
        for curve in reversed(shown.curves):
            colour = series_colour(theme, curve.number)
            self._draw_level(painter, curve.mean, colour, MEAN_STYLE)
            if curve.number:
                self._draw_tops(painter, curve.losses, columns, colour)
            self.draw_average(painter, curve.losses, columns, colour)
        if shown.training:
            band = self.band(0, self.navigator.axis.extent(0, shown.training)[1])
            self.draw_tag(painter, band, "Training part, not scored", training_colour(theme))
        if self.message and not shown.curves:
            lower = self.area.adjusted(0, self.area.height() / 2, 0, 0)
            write(painter, lower, self.message, theme.text, CENTRE)

    def _draw_from_background(self, painter: QPainter, columns: Columns) -> None:
        """In a protein the dips matter as much as the peaks, so bars go both ways."""
        losses, theme = self.shown.losses, self.theme
        level = float(self.y(np.array([PROTEIN_BACKGROUND]))[0])
        left, right = self.pixels(columns.left), self.pixels(columns.right)
        top, bottom = self.y(losses.highs(columns.bounds)), self.y(losses.lows(columns.bounds))
        above = boxes_between(left, right, top, level - top)[top < level]
        below = boxes_between(left, right, level, bottom - level)[bottom >= level]
        fill_boxes(
            painter, above, bar_colour(theme, theme.muted if self._overlaid else theme.series[1])
        )
        fill_boxes(painter, below, bar_colour(theme, theme.series[0]))

    @property
    def _overlaid(self) -> bool:
        """Whether kept runs are drawn, which need the other hues for themselves."""
        return any(curve.number for curve in self.shown.curves)

    def _draw_level(self, painter: QPainter, bits: float, colour: str, style: Qt.PenStyle) -> None:
        y = round(float(self.y(np.array([bits]))[0]))
        painter.setPen(pen(colour, 1, style))
        painter.drawLine(QLineF(0, y, self.area.width(), y))

    def _draw_tops(self, painter: QPainter, series: Series, columns: Columns, colour: str) -> None:
        """A kept run's own symbols, once they are wide enough to be told apart."""
        if 3 * (columns.bounds[-1] - columns.bounds[0]) < self.area.width():
            top = self.y(series.highs(columns.bounds))
            boxes = boxes_between(self.pixels(columns.left), self.pixels(columns.right), top - 1, 2)
            fill_boxes(painter, boxes[~np.isnan(top)], colour)
