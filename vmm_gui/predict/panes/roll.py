"""The piano roll, with each note coloured by its loss."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from vmm_core.arrays import Floats, Int64s
from vmm_core.encodings.describe import pitch_name
from vmm_core.evaluation.inspection.notes import telling_symbol
from vmm_core.evaluation.inspection.sequence import Inspection
from vmm_gui.predict.painting import boxes_between, fill_boxes, fill_shaded, line_height, pen
from vmm_gui.predict.panes.base import Pane, Stage, Ticks
from vmm_gui.style import mix

_BLACK_KEYS = (1, 3, 6, 8, 10)
_LEAST_ROWS = 14
_REACH = 8
"""How many pixels from a note the pointer may be, and still mean it."""


class PianoRoll(Pane[Inspection]):
    stretch = 5

    def __init__(self, stage: Stage[Inspection]) -> None:
        super().__init__(stage)
        self.gutter = self._ticks = Ticks("left")
        self._pitches = np.arange(1)

    def least_height(self, width: float) -> int:
        return 60

    def prepare(self) -> None:
        notes = self.shown.sequence.notes
        assert notes is not None
        low, high = int(notes.pitch.min()), int(notes.pitch.max())
        spare = max(1, (_LEAST_ROWS - (high - low)) // 2)
        self._pitches = np.arange(low - spare, high + spare + 1)
        room = self.area.height() / len(self._pitches) / line_height()
        named = [
            pitch
            for pitch in self._pitches.tolist()
            if pitch % (12 if room >= 1 / 14 else 24) == 0 or (room > 0.2 and pitch % 12 == 7)
        ]
        self._ticks.dress(self.theme, "Pitch")
        ticks = [(float(pitch), pitch_name(pitch)) for pitch in named]
        self._ticks.place(self._pitches[0] - 0.5, self._pitches[-1] + 0.5, ticks)

    def draw(self, painter: QPainter) -> None:
        self._draw_keys(painter)
        self.draw_bar_lines(painter)
        visible = self._visible()
        shades = self.shown.scale.shades(self.shown.coloured.values[visible])
        fill_shaded(painter, self._boxes(visible), shades, self.theme)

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
        note = int(visible[distance.argmin()])
        shown = self.shown
        return telling_symbol(shown.sequence, shown.losses.values, note, shown.choices.field)

    def _visible(self) -> Int64s:
        assert self.shown.axis.notes is not None
        (left, right), (low, high) = self.shown.axis.notes, self.extent()
        return np.flatnonzero((right >= low) & (left <= high))

    def _rows(self, pitches: Int64s, least: float) -> tuple[Floats, float]:
        """The top of each pitch's row, and the height of a row."""
        row = self.area.height() / len(self._pitches)
        height = max(least, round(row))
        return np.round((self._pitches[-1] - pitches + 0.5) * row - height / 2), height

    def _boxes(self, notes: Int64s) -> Floats:
        spans, all_notes = self.shown.axis.notes, self.shown.sequence.notes
        assert spans is not None and all_notes is not None
        left, right = self.pixels(spans.left[notes]), self.pixels(spans.right[notes])
        rows = self._rows(all_notes.pitch[notes].astype(np.int64), 4)
        return boxes_between(left, np.maximum(right, left + 2), *rows)

    def _draw_keys(self, painter: QPainter) -> None:
        """The black keys where there is room for them, and else a line at each C."""
        roomy = self.area.height() / len(self._pitches) >= 4
        pitches = self._pitches[np.isin(self._pitches % 12, _BLACK_KEYS if roomy else (0,))]
        top, height = self._rows(pitches, 1)
        boxes = np.column_stack(np.broadcast_arrays(0.0, top, self.area.width(), height))
        fill_boxes(painter, boxes, mix(self.theme.plot, self.theme.grid, 0.28))
