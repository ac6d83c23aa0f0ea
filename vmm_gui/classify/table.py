"""A sortable table of any length."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QPixmap,
    QResizeEvent,
    QStandardItem,
    QStandardItemModel,
)
from PySide6.QtWidgets import QMenu

from vmm_core.arrays import Int64s
from vmm_core.export.csv_file import Table, csv_text
from vmm_gui.classify.columns import Column
from vmm_gui.state import AppState
from vmm_gui.style import mix
from vmm_gui.widgets.row_table import RowTable
from vmm_gui.widgets.text import tooltip

Styler: TypeAlias = Callable[[QStandardItem, int, int], None]
Align, Order = Qt.AlignmentFlag, Qt.SortOrder

_MEASURED_ROWS = 40
_WIDEST, _NARROWEST = 330, 56
_BAR = 100


class ColumnTable(RowTable):
    """Cells are made as they scroll into view, and painting them never waits for Python.

    An entry is an index into the columns' values, whatever the order of the rows. A `whole`
    table keeps its order, and is as high as its rows.
    """

    chosen = Signal(int)
    """The entry of the row that the user moved to or clicked."""
    opened = Signal(int, int)
    """The entry and the column of a double click, or of Enter."""

    def __init__(self, state: AppState, name: str, *, whole: bool = False) -> None:
        cells = QStandardItemModel()
        super().__init__(cells, name)
        self.cells = cells
        self.entries: Int64s = np.empty(0, np.int64)
        self.columns: Sequence[Column] = ()
        self._state, self._whole = state, whole
        self._styler: Styler | None = None
        self._widths: list[int] = []
        self._stretch: list[int] = []
        self.setEditTriggers(RowTable.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(RowTable.SelectionBehavior.SelectRows)
        self.setSelectionMode(RowTable.SelectionMode.SingleSelection)
        self.setAlternatingRowColors(True)
        header = self.horizontalHeader()
        header.setSectionsClickable(not whole)
        header.setSortIndicatorShown(not whole)
        header.sortIndicatorChanged.connect(lambda: self._show_entries(self.entries))
        self.verticalScrollBar().valueChanged.connect(self._fill_view)
        self.selectionModel().selectionChanged.connect(self._announce)
        self.clicked.connect(self._announce)
        self.doubleClicked.connect(self._open)
        state.theme_changed.connect(self._follow_theme)
        self._follow_theme()

    def show_columns(
        self,
        columns: Sequence[Column],
        entries: Int64s | None = None,
        styler: Styler | None = None,
        stretch: Sequence[int] = (0,),
    ) -> None:
        """Show some entries, or all. `styler` gets each new cell, its entry and its column.

        The columns in `stretch` share the spare width. The sorting stays if the titles do.
        """
        self.selectionModel().reset()  # Removing a column would announce the old selection.
        if [column.title for column in columns] != [column.title for column in self.columns]:
            with QSignalBlocker(self.horizontalHeader()):
                self.horizontalHeader().setSortIndicator(-1, Order.AscendingOrder)
        self.columns, self._styler = columns, styler
        self.cells.setColumnCount(len(columns))
        for number, column in enumerate(columns):
            title = _cell(column.title, column)
            title.setToolTip(tooltip(column.help))
            self.cells.setHorizontalHeaderItem(number, title)
        every = np.arange(len(columns[0].values))
        self._widths = [self._width(column, every) for column in columns]
        self._stretch = [number % len(columns) for number in stretch]
        self._show_entries(every if entries is None else entries)
        self._use_width()

    def set_lines(self, lines: int) -> None:
        """Give every row room for so many lines of text."""
        self.verticalHeader().setDefaultSectionSize(self._row_height(lines))

    def choose(self, entry: int) -> None:
        """Select an entry's row, or none if it is not listed."""
        self.clearSelection()
        for row in np.flatnonzero(self.entries == entry).tolist():
            self.setCurrentIndex(self.cells.index(row, 0))

    def height_for(self, rows: int) -> int:
        """The height that shows the first so many rows."""
        header = self.horizontalHeader()
        scrolls = header.length() > self.viewport().width()
        frame = 2 * self.frameWidth() + scrolls * self.horizontalScrollBar().sizeHint().height()
        return sum(map(self.rowHeight, range(rows))) + header.sizeHint().height() + frame

    def copy(self) -> None:
        columns = [column for column in self.columns if not column.full_bar]
        rows = ([_one_line(c.text(entry)) for c in columns] for entry in self.entries.tolist())
        titles = [_one_line(column.title) for column in columns]
        QGuiApplication.clipboard().setText(csv_text(Table(titles, rows)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._open()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy the table", self.copy)
        for number, column in enumerate(() if self._whole else self.columns):
            if column.title:
                menu.addAction(f"Sort by {column.title}", partial(self._sort_by, number))
        menu.popup(event.globalPos())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._use_width()
        self._fill_view()

    def _sort_by(self, number: int) -> None:
        header, ascending = self.horizontalHeader(), Order.AscendingOrder
        again = (header.sortIndicatorSection(), header.sortIndicatorOrder()) == (number, ascending)
        header.setSortIndicator(number, Order.DescendingOrder if again else ascending)

    def _follow_theme(self) -> None:
        theme = self._state.theme
        self.setStyleSheet(
            f"QTableView {{ border: 1px solid {theme.grid}; selection-color: {theme.text};"
            f"  selection-background-color: {mix(theme.plot, theme.accent, 0.3)}; }}"
            f"QTableView:focus {{ border-color: {theme.accent}; }}"
            "QTableView::item { padding: 0 4px; }"
        )
        for row in range(self.cells.rowCount()):
            if self.cells.item(row) is not None:
                self._fill_row(row)

    def _width(self, column: Column, entries: Int64s) -> int:
        if column.full_bar:
            return _BAR + 16
        sample = entries[:: max(1, len(entries) // _MEASURED_ROWS)].tolist()
        title, cells = (
            max(map(self.fontMetrics().horizontalAdvance, text.split("\n")))
            for text in (column.title, "\n".join(map(column.text, sample)))
        )
        return min(max(title, round(cells * 1.1)) + 16, _WIDEST)  # With room for bold type.

    def _use_width(self) -> None:
        """Stretching columns share what is spare. With too little, the widest text gives way."""
        widths = list(self._widths)
        spare = self.viewport().width() - sum(widths)
        for number in self._stretch if spare > 0 else ():
            widths[number] += spare // len(self._stretch)
        texts = [n for n, c in enumerate(self.columns) if not c.numeric and not c.full_bar]
        for _ in range(-spare if texts and not self._whole else 0):
            widest = max(texts, key=widths.__getitem__)
            widths[widest] -= widths[widest] > _NARROWEST
        for number, width in enumerate(widths):
            self.setColumnWidth(number, width)
        if self._whole:
            self.setFixedHeight(self.height_for(len(self.entries)))

    def _show_entries(self, entries: Int64s) -> None:
        header = self.horizontalHeader()
        if 0 <= (number := header.sortIndicatorSection()) < len(self.columns):
            descending = header.sortIndicatorOrder() == Order.DescendingOrder
            entries = self.columns[number].ordered(entries, descending)
        self.selectionModel().reset()
        self.entries = entries[:0]
        self.cells.setRowCount(0)
        self.entries = entries
        self.cells.setRowCount(len(entries))
        self.scrollToTop()
        self._fill_view()

    def _fill_view(self) -> None:
        first, height = max(self.rowAt(0), 0), self.verticalHeader().defaultSectionSize()
        visible = len(self.entries) if self._whole else self.viewport().height() // height + 2
        for row in range(first, min(first + visible, len(self.entries))):
            if self.cells.item(row) is None:
                self._fill_row(row)

    def _fill_row(self, row: int) -> None:
        entry = int(self.entries[row])
        for number, column in enumerate(self.columns):
            cell = _cell(column.text(entry), column)
            if not column.numeric:
                cell.setToolTip(tooltip(cell.text()))
            if column.full_bar and (value := column.values[entry]) > 0:
                bar = QPixmap(max(1, round(_BAR * value / column.full_bar)), 9)
                bar.fill(QColor(self._state.theme.accent))
                cell.setData(bar, Qt.ItemDataRole.DecorationRole)
            if self._styler:
                self._styler(cell, entry, number)
            self.cells.setItem(row, number, cell)
        if self._whole:
            lines = max(column.text(entry).count("\n") + 1 for column in self.columns)
            self.setRowHeight(row, self._row_height(lines))

    def _row_height(self, lines: int) -> int:
        return lines * self.fontMetrics().height() + 9

    def _announce(self) -> None:
        for row in self.selected_rows():
            self.chosen.emit(int(self.entries[row]))

    def _open(self) -> None:
        if (index := self.currentIndex()).isValid():
            self.setCurrentIndex(index)
            self.opened.emit(int(self.entries[index.row()]), index.column())


def _cell(text: str, column: Column) -> QStandardItem:
    cell, side = QStandardItem(text), Align.AlignRight if column.numeric else Align.AlignLeft
    cell.setTextAlignment(side | Align.AlignVCenter)
    return cell


def _one_line(text: str) -> str:
    return text.replace("\n", " ")
