"""The comparison on screen."""

import math

from PySide6.QtCore import QRect, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QFont, QKeyEvent, QPainter, QPen, QResizeEvent
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from vmm_core.evaluation.comparison import Cell, Comparison, Row
from vmm_gui.compare.model import MARKS, ComparisonModel
from vmm_gui.state import AppState
from vmm_gui.style import mix
from vmm_gui.widgets.row_table import Index, RowTable

Align = Qt.AlignmentFlag
_TINTS = (0.0, 0.26, 0.1)
_LEAST_NAME_WIDTH = 120


class ComparisonTable(RowTable):
    opened = Signal(int, int)
    """The row, and the algorithm's number, of a cell whose plot the user asks for."""

    def __init__(self, state: AppState) -> None:
        rows = ComparisonModel()
        super().__init__(rows, "Comparison")
        self.rows = rows
        self.setItemDelegate(_Painter(self, state))
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        rows.modelReset.connect(self._size_rows)
        self.doubleClicked.connect(self.open_current)

    def show_comparison(self, comparison: Comparison | None) -> None:
        """It starts unsorted, since its columns may be other algorithms."""
        with QSignalBlocker(self.horizontalHeader()):
            self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.rows.set_comparison(comparison)

    def open_current(self) -> None:
        """The name of a row stands for its winner."""
        index = self.currentIndex()
        if index.isValid():
            ranks = [cell.rank for cell in self.rows.rows[index.row()].cells]
            winner = ranks.index(1) if 1 in ranks else 0
            self.opened.emit(index.row(), index.column() - 1 if index.column() else winner)

    def sort_by_current(self) -> None:
        header, column = self.horizontalHeader(), max(0, self.currentIndex().column())
        ascending = Qt.SortOrder.AscendingOrder
        again = (header.sortIndicatorSection(), header.sortIndicatorOrder()) == (column, ascending)
        self.sortByColumn(column, Qt.SortOrder.DescendingOrder if again else ascending)
        self.setCurrentIndex(self.rows.index(0, column))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.open_current()
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._size_columns()

    def _size_rows(self) -> None:
        header = self.verticalHeader()
        header.setDefaultSectionSize(header.defaultSectionSize())  # Undoes the taller rows.
        for number in self.rows.headings:
            header.resizeSection(number, 2 * self.fontMetrics().height() + 8)
        self._size_columns()

    def _size_columns(self) -> None:
        columns, metrics = range(1, self.rows.columnCount()), self.fontMetrics()
        room = self.viewport().width()
        spare = min(36, max(0, (room - 300) // max(1, len(columns)) - 60))
        for column in columns:
            title = str(self.rows.headerData(column, Qt.Orientation.Horizontal))
            widest = max(map(metrics.horizontalAdvance, [*title.split(), "0.000 ★"]))
            self.setColumnWidth(column, widest + 12 + spare)
        self.setColumnWidth(0, max(_LEAST_NAME_WIDTH, room - sum(map(self.columnWidth, columns))))


class _Painter(QStyledItemDelegate):
    def __init__(self, table: ComparisonTable, state: AppState) -> None:
        super().__init__(table)
        self._model, self._state = table.rows, state
        self._bold = QFont(table.font())
        self._bold.setWeight(QFont.Weight.DemiBold)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        theme, area = self._state.theme, option.rect
        row = self._model.rows[index.row()]
        cell = row.cells[index.column() - 1] if index.column() else None
        ground = theme.plot if row.level == "sequence" else mix(theme.plot, theme.grid, 0.3)
        ground = mix(ground, theme.series[2], _TINTS[cell.rank if cell else 0])
        if option.state & QStyle.StateFlag.State_Selected:
            ground = mix(ground, theme.accent, 0.25)
        painter.fillRect(area, QColor(ground))
        painter.setPen(QColor(mix(theme.plot, theme.grid, 0.55)))
        painter.drawLine(area.bottomLeft(), area.bottomRight())
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(QPen(QColor(theme.accent), 1))
            painter.drawRect(area.adjusted(0, 0, -1, -1))
        painter.setPen(QColor(theme.text))
        if cell:
            self._paint_cell(painter, area, cell, option.font)
        else:
            self._paint_name(painter, area, row, option.font)

    def _paint_name(self, painter: QPainter, area: QRect, row: Row, font: QFont) -> None:
        painter.setFont(font if self._model.is_member(row) else self._bold)
        area = area.adjusted(20 if self._model.is_member(row) else 10, 0, -4, 0)
        name, metrics = self._model.name(row), painter.fontMetrics()
        if row.members:  # The row is two lines high.
            name = metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, 2 * area.width() - 20)
            painter.drawText(area, Align.AlignVCenter | Qt.TextFlag.TextWrapAnywhere, name)
            return
        member = self._model.is_member(row)
        mode = Qt.TextElideMode.ElideRight if member else Qt.TextElideMode.ElideMiddle
        name = metrics.elidedText(name, mode, area.width())
        painter.drawText(area, Align.AlignVCenter | Qt.TextFlag.TextSingleLine, name)

    def _paint_cell(self, painter: QPainter, area: QRect, cell: Cell, font: QFont) -> None:
        theme = self._state.theme
        painter.setFont(self._bold if cell.rank == 1 else font)
        if not cell.scored:
            painter.setPen(QColor(theme.warning))
            painter.drawText(area, Align.AlignCenter, "failed")
            return
        metrics = painter.fontMetrics()
        shift = 0 if math.isnan(cell.sem) else metrics.height() // 2
        margin = (area.width() - metrics.horizontalAdvance("0.000")) // 2 + 4
        digits = area.adjusted(0, 0, -margin, 0)
        mark = QRect(digits.right() + 3, area.top() - shift, margin, area.height())
        right = Align.AlignRight | Align.AlignVCenter
        painter.drawText(digits.translated(0, -shift), right, f"{cell.mean:.3f}")
        if cell.error:
            painter.setPen(QColor(theme.warning))
        painter.drawText(mark, Align.AlignVCenter, MARKS[cell.rank] or "!" * bool(cell.error))
        if shift:
            painter.setFont(font)
            painter.setPen(QColor(theme.muted))
            painter.drawText(digits.translated(0, shift), right, f"±{cell.sem:.3f}")
