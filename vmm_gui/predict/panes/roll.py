"""The piano roll, with each note coloured by its loss."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from vmm_core.arrays import Floats, Int64s
from vmm_core.evaluation.inspection.drums import is_drums, key_name
from vmm_core.evaluation.inspection.sequence import Inspection
from vmm_gui.predict.painting import (
    boxes_between,
    fill_boxes,
    fill_shaded,
    line_height,
    pen,
    shade_colours,
)
from vmm_gui.predict.panes.base import Pane, Stage, Ticks
from vmm_gui.style import mix
from vmm_gui.widgets.plots import translucent

_BLACK_KEYS = (1, 3, 6, 8, 10)
_LEAST_ROWS = 14
_OUTLINED = 300
_TALLEST_NOTE = 14
_REACH = 8
"""How many pixels from a note the pointer may be, and still mean it."""


class PianoRoll(Pane[Inspection]):
    stretch = 5

    def __init__(self, stage: Stage[Inspection]) -> None:
        super().__init__(stage)
        self.gutter = self._ticks = Ticks("left")
        self._pitches = np.arange(1)
        self._drums = False

    def least_height(self, width: float) -> int:
        sequence = self.shown.sequence
        if sequence.notes is None or not is_drums(sequence):
            return 60
        return min(max(60, (line_height() - 6) * len(np.unique(sequence.notes.pitch))), 130)

    def prepare(self) -> None:
        sequence = self.shown.sequence
        notes = sequence.notes
        assert notes is not None
        self._drums = is_drums(sequence)
        if self._drums:
            self._pitches = np.unique(notes.pitch).astype(np.int64)
        else:
            low, high = int(notes.pitch.min()), int(notes.pitch.max())
            spare = max(1, (_LEAST_ROWS - (high - low)) // 2)
            self._pitches = np.arange(low - spare, high + spare + 1)
        rows = self._named_rows(
            len(self._pitches) * (line_height() - 6.5) / max(self.area.height(), 1)
        )
        ticks = [(float(row), key_name(sequence, int(self._pitches[row]))) for row in rows]
        self._ticks.dress(self.theme, "" if self._drums else "Pitch")
        self._ticks.place(-0.5, len(self._pitches) - 0.5, ticks)

    def _named_rows(self, needed: float) -> list[int]:
        """The rows to label, when a label takes the height of `needed` rows."""
        if self._drums:
            return list(range(0, len(self._pitches), math.ceil(needed)))
        if needed <= 1:
            named = ~np.isin(self._pitches % 12, _BLACK_KEYS)
        elif needed <= 4:
            named = np.isin(self._pitches % 12, (0, 7))
        else:
            named = self._pitches % (12 * math.ceil(needed / 12)) == 0
        return list(np.flatnonzero(named).tolist())

    def draw(self, painter: QPainter) -> None:
        self._draw_keys(painter)
        self.draw_bar_lines(painter)
        visible = self._visible()
        shades = self.shown.scale.shades(self.shown.coloured.values[visible])
        boxes, colours = self._boxes(visible), shade_colours(self.theme)
        fill_shaded(painter, boxes, shades, colours)
        if len(boxes) <= _OUTLINED:
            # An edge keeps pale notes legible, and parts the repeats of one pitch.
            painter.setPen(pen(translucent(self.theme.text, 0.3)))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            for x, y, width, height in boxes[(boxes[:, 2] >= 5) & (shades > 0)].tolist():
                painter.drawRect(QRectF(x, y, width - 1, height - 1))

    def draw_cursor(self, painter: QPainter, index: int) -> None:
        assert self.shown.sequence.note_index is not None
        box = self._boxes(self.shown.sequence.note_index[index : index + 1].astype(np.int64))[0]
        painter.setPen(pen(self.theme.text))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(QRectF(*box.tolist()).adjusted(-2, -2, 1, 1))

    def index_at(self, point: QPointF) -> int:
        visible = self._visible()
        x, y, width, height = self._boxes(visible).T
        across = np.maximum(np.abs(x + width / 2 - point.x()) - width / 2, 0)
        distance = np.hypot(across, y + height / 2 - point.y())
        if not visible.size or distance.min() > _REACH + height[0] / 2:
            return super().index_at(point)
        return self.shown.telling_symbol(int(visible[distance.argmin()]))

    def _visible(self) -> Int64s:
        assert self.shown.axis.notes is not None
        (left, right), (low, high) = self.shown.axis.notes, self.extent()
        return np.flatnonzero((right >= low) & (left <= high))

    def _rows(self, pitches: Int64s, least: float) -> tuple[Floats, float]:
        """The top of each pitch's row, and the height of a row."""
        row = self.area.height() / len(self._pitches)
        height = max(least, min(round(row), _TALLEST_NOTE))
        from_top = len(self._pitches) - np.searchsorted(self._pitches, pitches) - 0.5
        return np.round(from_top * row - height / 2), height

    def _boxes(self, notes: Int64s) -> Floats:
        spans, all_notes = self.shown.axis.notes, self.shown.sequence.notes
        assert spans is not None and all_notes is not None
        few = len(notes) <= _OUTLINED
        left, right = self.pixels(spans.left[notes]), self.pixels(spans.right[notes])
        rows = self._rows(all_notes.pitch[notes].astype(np.int64), 5 if few else 3)
        narrowest = 6 if few and self._drums else 2
        return boxes_between(left, np.maximum(right, left + narrowest), *rows)

    def _draw_keys(self, painter: QPainter) -> None:
        """The black keys where there is room, else a line at each C; or every other drum."""
        roomy = self.area.height() / len(self._pitches) >= 4
        pitches = self._pitches[np.isin(self._pitches % 12, _BLACK_KEYS if roomy else (0,))]
        if self._drums:
            pitches = self._pitches[::2]
        top, height = self._rows(pitches, 1)
        boxes = np.column_stack(np.broadcast_arrays(0.0, top, self.area.width(), height))
        fill_boxes(painter, boxes, mix(self.theme.plot, self.theme.grid, 0.28))
