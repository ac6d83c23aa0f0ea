"""Drawing a confusion matrix. Right and wrong cells have separate hues and scales."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from vmm_core.arrays import Floats, Int64s
from vmm_core.evaluation.classification.metrics import shares
from vmm_gui.classify.matrix_layout import MatrixLayout
from vmm_gui.style import mix
from vmm_gui.theme import Theme

Cell = tuple[int, int]
Align = Qt.AlignmentFlag

_SHADES = 12
_FAINTEST = 0.22
_NUMBERED = 19
"""The smallest cell, in pixels, that has room for its number."""


@dataclass(frozen=True, eq=False)
class Matrix:
    """Counts with a row for each true class, and whether to show them as shares of their rows."""

    classes: Sequence[str]
    counts: Int64s
    as_shares: bool = False
    noun: str = "class"

    @cached_property
    def shares(self) -> Floats:
        return shares(self.counts)

    @cached_property
    def totals(self) -> Int64s:
        totals: Int64s = self.counts.sum(axis=1)
        return totals

    @cached_property
    def values(self) -> Floats:
        return self.shares if self.as_shares else self.counts.astype(np.float64)

    @cached_property
    def tops(self) -> tuple[float, float]:
        """The largest wrong value, and the largest right one."""
        right = np.eye(len(self.classes), dtype=bool)
        return float(self.values[~right].max()), float(self.values[right].max())

    def text(self, value: float) -> str:
        if not self.as_shares:
            return f"{value:.0f}"
        return "<1" if 0 < value < 0.005 else f"{100 * value:.0f}"


class MatrixPainter:
    def __init__(
        self, painter: QPainter, matrix: Matrix, layout: MatrixLayout, theme: Theme
    ) -> None:
        self._painter, self._matrix, self._layout, self._theme = painter, matrix, layout, theme
        self._font = painter.font()
        self._line = painter.fontMetrics().height()

    def paint(self, room: QRectF, selected: Cell | None, hovered: Cell | None) -> None:
        """Draw within `room`, and the legend just below the cells."""
        painter, area = self._painter, self._layout.area
        painter.save()
        painter.setClipRect(area)
        self._guides(hovered or selected)
        self._cells()
        if selected:
            painter.setPen(QPen(QColor(self._theme.text), 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            grow = 2 if self._layout.cell < 8 else -1
            painter.drawRect(self._layout.rect(*selected).adjusted(-grow, -grow, grow, grow))
        painter.restore()
        painter.setPen(QColor(self._theme.grid))
        painter.drawRect(area)
        self._axes(room, hovered or selected)
        self._legend(room)

    def _colour(self, right: bool, shade: int) -> str:
        strength = _FAINTEST + (1 - _FAINTEST) * shade / (_SHADES - 1)
        return mix(self._theme.plot, self._theme.series[0 if right else 1], strength)

    def _guides(self, marked: Cell | None) -> None:
        painter, layout, area = self._painter, self._layout, self._layout.area
        if marked:
            cell, tint = (
                layout.rect(*marked),
                QColor(mix(self._theme.plot, self._theme.muted, 0.14)),
            )
            painter.fillRect(QRectF(area.left(), cell.top(), area.width(), cell.height()), tint)
            painter.fillRect(QRectF(cell.left(), area.top(), cell.width(), area.height()), tint)
        if layout.cell >= 7:
            xs = [layout.rect(0, column).left() for column in layout.columns]
            ys = [layout.rect(row, 0).top() for row in layout.rows]
            painter.setPen(QColor(mix(self._theme.plot, self._theme.grid, 0.45)))
            painter.drawLines([QLineF(x, area.top(), x, area.bottom()) for x in xs])
            painter.drawLines([QLineF(area.left(), y, area.right(), y) for y in ys])

    def _cells(self) -> None:
        """Only the cells that are in view and not empty cost any time."""
        layout, matrix, painter = self._layout, self._matrix, self._painter
        first_row, first_column = layout.rows.start, layout.columns.start
        in_view = matrix.values[first_row : layout.rows.stop, first_column : layout.columns.stop]
        rows, columns = np.nonzero(in_view)
        values = in_view[rows, columns]
        right = rows + first_row == columns + first_column
        # The square root keeps small counts visible beside one very large class.
        scaled = np.sqrt(values / np.where(right, matrix.tops[1], matrix.tops[0]))
        shades = np.rint(scaled * (_SHADES - 1)).astype(int)
        corner, side = layout.rect(first_row, first_column), max(layout.cell, 2)
        places = np.column_stack(
            (corner.x() + columns * layout.cell, corner.y() + rows * layout.cell)
        )
        font = QFont(self._font)
        font.setPixelSize(int(min(layout.cell * 0.46, self._line)) or 1)
        painter.setFont(font)
        for is_right, shade in sorted(set(zip(right.tolist(), shades.tolist(), strict=True))):
            chosen = (right == is_right) & (shades == shade)
            rects = [QRectF(x, y, side, side) for x, y in places[chosen].tolist()]
            fill = QColor(self._colour(is_right, shade))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(fill)
            painter.drawRects(rects)
            if layout.cell >= _NUMBERED:
                painter.setPen(QColor("white" if _brightness(fill) < 0.5 else "black"))
                unit = "%" if matrix.as_shares and layout.cell > 2.2 * _NUMBERED else ""
                for rect, value in zip(rects, values[chosen].tolist(), strict=True):
                    painter.drawText(rect, Align.AlignCenter, matrix.text(value) + unit)

    def _axes(self, room: QRectF, marked: Cell | None) -> None:
        painter, layout, area, line = self._painter, self._layout, self._layout.area, self._line
        left = layout.margin
        height = area.top() - room.top() - line - 12
        for row, y in self._labelled(layout.rows, marked and marked[0], vertical=True):
            box = QRectF(area.left() - left - 5, y - line, left, 2 * line)
            self._label(row, box, Align.AlignRight, bool(marked and marked[0] == row))
        for column, x in self._labelled(layout.columns, marked and marked[1], vertical=False):
            strong = bool(marked and marked[1] == column)
            painter.save()
            painter.translate(x, area.top() - 5)
            if layout.upright:
                self._label(column, QRectF(-200, -line, 400, line), Align.AlignHCenter, strong)
            else:
                painter.rotate(-90)
                self._label(column, QRectF(0, -line, height + 2, 2 * line), Align.AlignLeft, strong)
            painter.restore()
        font = QFont(self._font)
        font.setBold(True)
        painter.setFont(font)
        painter.setPen(QColor(self._theme.text))
        title = QRectF(-300, 0, 600, line)
        above = title.translated(area.center().x(), room.top())
        painter.drawText(above, Align.AlignCenter, f"Predicted {self._matrix.noun}")
        painter.save()
        painter.translate(area.left() - left - line - 14, area.center().y())
        painter.rotate(-90)
        painter.drawText(title, Align.AlignCenter, f"True {self._matrix.noun}")
        painter.restore()

    def _labelled(
        self, span: range, marked: int | None, vertical: bool
    ) -> Iterator[tuple[int, float]]:
        """The places of as many labels as have room, always with the marked one."""
        layout, area = self._layout, self._layout.area
        stride = self._stride()
        for index in span:
            clear = marked not in span or abs(index - (marked or 0)) >= stride
            centre = layout.rect(index, index).center()
            inside = (
                QPointF(area.center().x(), centre.y())
                if vertical
                else QPointF(centre.x(), area.center().y())
            )
            if (index == marked or (index % stride == 0 and clear)) and area.contains(inside):
                yield index, centre.y() if vertical else centre.x()

    def _stride(self) -> int:
        """The cells from one label to the next. Labels shrink a little before any is left out."""
        cell = self._layout.cell
        return 1 if cell >= self._line * 0.6 else math.ceil(self._line * 0.9 / cell)

    def _label_size(self) -> int:
        return max(int(min(self._line * 0.8, self._stride() * self._layout.cell * 0.95)), 1)

    def _label(self, index: int, box: QRectF, align: Qt.AlignmentFlag, strong: bool) -> None:
        font = QFont(self._font)
        font.setPixelSize(self._label_size())
        self._painter.setFont(font)
        self._painter.setPen(QColor(self._theme.accent if strong else self._theme.text))
        name = self._matrix.classes[index]
        text = self._painter.fontMetrics().elidedText(
            name, Qt.TextElideMode.ElideRight, int(box.width())
        )
        self._painter.drawText(box, align | Align.AlignVCenter, text)

    def _legend(self, room: QRectF) -> None:
        painter, matrix, line = self._painter, self._matrix, self._line
        painter.setFont(self._font)
        painter.setPen(QColor(self._theme.muted))
        unit = "%" if matrix.as_shares else ""
        keys = [
            (right, name, f"to {matrix.text(matrix.tops[right])}{unit}")
            for right, name in ((True, "Right"), (False, "Wrong"))
            if matrix.tops[right]
        ]
        advance = painter.fontMetrics().horizontalAdvance
        width = sum(advance(name + top) + 4 * _SHADES + 28 for _, name, top in keys) - 18
        x = max(min(self._layout.area.center().x() - width / 2, room.right() - width), 0)
        y = self._layout.area.bottom() + 6
        for right, name, top in keys:
            painter.drawText(QRectF(x, y, 200, line), Align.AlignVCenter, name)
            x += advance(name) + 5
            for shade in range(_SHADES):
                painter.fillRect(QRectF(x, y + 3, 4, line - 6), QColor(self._colour(right, shade)))
                x += 4
            painter.drawText(QRectF(x + 5, y, 200, line), Align.AlignVCenter, top)
            x += advance(top) + 23


def _brightness(colour: QColor) -> float:
    return 0.3 * colour.redF() + 0.59 * colour.greenF() + 0.11 * colour.blueF()
