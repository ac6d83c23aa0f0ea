"""A piece as channels by time, with each channel's name and mean."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from vmm_core.evaluation.inspection.notes import Bins
from vmm_core.evaluation.inspection.piece import PieceInspection
from vmm_gui.predict.painting import (
    CENTRE,
    RIGHT,
    boxes_between,
    fill_shaded,
    ink_on,
    line_height,
    pen,
    shade_colours,
    small_font,
    write,
)
from vmm_gui.predict.panes.base import Pane, Stage
from vmm_gui.style import mix

_BEAT_PIXELS = 9
"""With this much room for each, beats take the place of bars."""
_FIGURE_PIXELS = 20
"""A cell this wide shows its value."""
_MEAN_WIDTH = 42


class HeatMap(Pane[PieceInspection]):
    stretch = 1

    def __init__(self, stage: Stage[PieceInspection]) -> None:
        super().__init__(stage)
        self.gutter = _Names(stage, self)
        self.row = 0
        """The cursor's row. Row 0 pools all channels."""

    @property
    def rows(self) -> int:
        return len(self.shown.bars.bits)

    def least_height(self, width: float) -> int:
        return 80

    def row_at(self, point: QPointF) -> int:
        return min(max(int(point.y() / self.area.height() * self.rows), 0), self.rows - 1)

    def row_box(self, row: int, width: float) -> QRectF:
        height = self.area.height() / self.rows
        top, bottom = round(row * height), round((row + 1) * height)
        return QRectF(0, top, width, bottom - top - (4 if row == 0 else 1) * (height > 8))

    def bins(self) -> tuple[Bins, slice]:
        """Beats or bars, whichever suits the zoom, and which of them are in view."""
        low, high = map(self.navigator.ruler.beats, self.extent())
        for bins in (self.shown.beats, self.shown.bars):
            visible = slice(bins.at(low), bins.at(high) + 1)
            if (visible.stop - visible.start) * _BEAT_PIXELS < self.area.width():
                break
        return bins, visible

    def draw(self, painter: QPainter) -> None:
        bins, visible = self.bins()
        boxes = [self.row_box(row, self.area.width()) for row in range(self.rows)]
        for box in boxes:
            painter.fillRect(box, mix(self.theme.plot, self.theme.grid, 0.18))
        self.draw_bar_lines(painter)
        x = self.pixels(self.navigator.ruler.at_beats(bins.edges[visible.start : visible.stop + 1]))
        row, column = np.nonzero(bins.notes[:, visible])
        top, height = np.array([(box.top(), box.height()) for box in boxes])[row].T
        means = bins.means(visible)[row, column]
        shades, colours = self.shown.scale.shades(means), shade_colours(self.theme)
        cells = boxes_between(x[column], x[column + 1], top, height, apart=x[1] - x[0] > 7)
        fill_shaded(painter, cells, shades, colours)
        roomy = (cells[:, 2] >= _FIGURE_PIXELS) & (cells[:, 3] >= line_height()) & (shades > 0)
        for at in np.flatnonzero(roomy).tolist():
            painter.setPen(ink_on(colours[shades[at]]))
            figure = f"{means[at]:.{0 if max(self.shown.scale.high, means[at]) >= 9.95 else 1}f}"
            painter.drawText(QRectF(*cells[at].tolist()), CENTRE, figure)

    def draw_cursor(self, painter: QPainter, index: int) -> None:
        band = self.band(*self.navigator.axis.extent(index, index + 1))
        row = self.row_box(self.row, 0)
        painter.setPen(pen(self.theme.text, 2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(QRectF(band.left() - 2, row.top() + 1, band.width() + 3, row.height() - 1))


class _Names(Pane[PieceInspection]):
    marked = False

    def __init__(self, stage: Stage[PieceInspection], cells: HeatMap) -> None:
        super().__init__(stage)
        self._cells = cells

    def draw(self, painter: QPainter) -> None:
        listing, theme = self.shown.listing, self.theme
        names = self.shown.names
        means = [listing.average.mean, *listing.means.tolist()]
        failed = [False, *(score is not None and bool(score.error) for score in listing.scores)]
        every = math.ceil((line_height() - 5) * len(names) / max(self.area.height(), 1))
        for row in range(0, len(names), every):
            box = self._cells.row_box(row, self.area.width() - 6)
            current = self.stage.live and row == self._cells.row
            painter.setFont(small_font(bold=row == 0))
            colour = theme.accent if current else theme.text
            write(painter, box.adjusted(0, 0, -_MEAN_WIDTH, 0), names[row], colour)
            if failed[row]:
                write(painter, box, "failed", theme.warning, RIGHT)
            elif not math.isnan(means[row]):
                write(painter, box, f"{means[row]:.3f}", theme.muted, RIGHT)
