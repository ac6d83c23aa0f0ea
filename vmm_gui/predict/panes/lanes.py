"""Stretches of a protein as boxes on a line, in the manner of a diagram of domains."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from vmm_core.evaluation.inspection.regions import Region
from vmm_core.evaluation.inspection.sequence import Inspection
from vmm_gui.predict.painting import CENTRE, boxes_between, fill_boxes, line_height, write
from vmm_gui.predict.panes.base import Caption, Pane, Stage
from vmm_gui.style import mix
from vmm_gui.theme import Theme

_NARROWEST_UNIT = 5
_REACH = 2
"""How many pixels from a box the pointer may be, and still mean it."""


class Lane(Pane[Inspection]):
    def __init__(
        self, stage: Stage[Inspection], title: str, colour: Callable[[Theme], str]
    ) -> None:
        super().__init__(stage)
        self.gutter = Caption(stage, lambda: title)
        self.regions: Sequence[Region] = ()
        self.absence = ""
        """What to say if there are no regions."""
        self._colour = colour

    def least_height(self, width: float) -> int:
        return line_height()

    def region_at(self, point: QPointF) -> Region | None:
        for reach in (0, _REACH):
            for region, box in self._boxes():
                if box.left() - reach <= point.x() <= box.right() + reach:
                    return region
        return None

    def explain(self, point: QPointF) -> str:
        region = self.region_at(point)
        return region.words if region else ""

    def draw(self, painter: QPainter) -> None:
        theme, area = self.theme, self.area
        if not self.regions:
            write(painter, area, self.absence, theme.muted, CENTRE)
            return
        painter.fillRect(QRectF(0, area.height() // 2, area.width(), 1), theme.grid)
        colour = self._colour(theme)
        for region, box in self._boxes():
            ground = mix(theme.plot, colour, 0.25 if region.faint else 0.55)
            painter.fillRect(box, ground)
            self._draw_units(painter, region, box)
            self._draw_label(painter, region, box.intersected(area), ground)

    def _boxes(self) -> list[tuple[Region, QRectF]]:
        """The regions in view, with their places."""
        if not self.regions:
            return []
        ends = np.array([(region.start, region.stop - 1) for region in self.regions])
        spans = self.navigator.axis.spans(ends)
        left, right = self.pixels(spans.left[:, 0]), self.pixels(spans.right[:, 1])
        boxes = boxes_between(left, right, 1, self.area.height() - 2).tolist()
        visible = np.flatnonzero((right >= 0) & (left <= self.area.width())).tolist()
        return [(self.regions[at], QRectF(*boxes[at])) for at in visible]

    def _draw_units(self, painter: QPainter, region: Region, box: QRectF) -> None:
        if region.period * self.area.width() >= _NARROWEST_UNIT * self.navigator.span:
            starts = np.arange(region.start, region.stop, region.period)[1:]
            x = self.pixels(self.navigator.axis.spans(starts).left)
            fill_boxes(painter, boxes_between(x, x, box.top(), box.height()), self.theme.plot)

    def _draw_label(self, painter: QPainter, region: Region, room: QRectF, ground: str) -> None:
        for label in region.labels:
            spare = room.width() - painter.fontMetrics().horizontalAdvance(label) - 4
            if spare >= 0:
                painter.fillRect(room.adjusted(spare / 2, 0, -spare / 2, 0), ground)
                write(painter, room, label, self.theme.text, CENTRE)
                return
