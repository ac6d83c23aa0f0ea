"""Where the parts of a confusion matrix lie, at some size and zoom."""

import math
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF

LARGEST_CELL = 110


@dataclass(frozen=True)
class MatrixLayout:
    """The cells show through `area`. The labels stay beside it as the cells move."""

    size: int
    area: QRectF
    cell: float
    offset: QPointF
    """The pixels of the matrix that are hidden at the left and at the top."""
    margin: float
    """The width of the row labels."""
    upright: bool
    """Whether the column labels fit side by side without turning."""

    @classmethod
    def fitted(
        cls, size: int, room: QRectF, label: float, line: float, zoom: float, offset: QPointF
    ) -> "MatrixLayout":
        """Lay out for labels up to `label` wide and `line` high. At zoom 1 every cell shows."""
        margin = min(label + 2, room.width() * 0.28)
        left = line + margin + 14
        upright = label + 10 <= min(
            (room.width() - left) / size, LARGEST_CELL, (room.height() - 3 * line) / size
        )
        top = line + 6 + (line if upright else min(label, room.height() * 0.25)) + 6
        width, height = max(room.width() - left, 1), max(room.height() - top, 1)
        cell = min(width / size, height / size, LARGEST_CELL) * zoom
        shown_width, shown_height = min(width, cell * size), min(height, cell * size)
        corner = room.topLeft() + QPointF(left + (width - shown_width) / 2, top)
        within = QPointF(
            min(max(offset.x(), 0), cell * size - shown_width),
            min(max(offset.y(), 0), cell * size - shown_height),
        )
        area = QRectF(corner.x(), corner.y(), shown_width, shown_height)
        return cls(size, area, cell, within, margin, upright)

    def rect(self, row: int, column: int) -> QRectF:
        corner = self.area.topLeft() - self.offset
        return QRectF(
            corner.x() + column * self.cell, corner.y() + row * self.cell, self.cell, self.cell
        )

    def place(self, point: QPointF) -> QPointF:
        """A point in units of cells: the column and the row, with fractions."""
        return (point - self.area.topLeft() + self.offset) / self.cell

    def cell_at(self, point: QPointF) -> tuple[int, int] | None:
        if not self.area.contains(point):
            return None
        place = self.place(point)
        return min(int(place.y()), self.size - 1), min(int(place.x()), self.size - 1)

    @property
    def rows(self) -> range:
        return self._span(self.offset.y(), self.area.height())

    @property
    def columns(self) -> range:
        return self._span(self.offset.x(), self.area.width())

    def _span(self, hidden: float, shown: float) -> range:
        return range(
            int(hidden / self.cell), min(self.size, math.ceil((hidden + shown) / self.cell))
        )
