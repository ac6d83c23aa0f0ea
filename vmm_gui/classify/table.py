"""A sortable table of any length."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from vmm_core.arrays import Int64s
from vmm_core.export.csv_file import Table, csv_text
from vmm_gui.widgets.text import tooltip

_MEASURED_ROWS = 40
_WIDEST = 230


class Column(NamedTuple):
    """`values` holds what a column sorts by, and `show` turns one of them into text."""

    title: str
    values: Sequence[Any] | NDArray[Any]
    show: str | Callable[[Any], str] = "{}"
    help: str = ""
    numeric: bool = True

    def text(self, entry: int) -> str:
        value = self.values[entry]
        if value != value:
            return "–"
        return self.show.format(value) if isinstance(self.show, str) else self.show(value)


def text_column(title: str, values: Sequence[str] | NDArray[Any], help: str = "") -> Column:
    return Column(title, values, help=help, numeric=False)


def class_column(title: str, classes: Sequence[str], labels: NDArray[Any]) -> Column:
    """It sorts in the classes' own order, in which a.2 comes before a.10."""
    return Column(title, labels, classes.__getitem__, numeric=False)


Styler = Callable[[QTableWidgetItem, int, int], None]


class ColumnTable(QTableWidget):
    """Cells are made as they scroll into view, and painting them never waits for Python.

    An entry is an index into the columns' values, whatever the order of the rows.
    """

    chosen = Signal(int)
    """The entry of the row that the user moved to or clicked."""
    opened = Signal(int, int)
    """The entry and the column of a double click, or of Enter."""

    def __init__(self, name: str, *, sortable: bool = True) -> None:
        super().__init__()
        self.entries: Int64s = np.empty(0, np.int64)
        self._columns: Sequence[Column] = ()
        self._styler: Styler | None = None
        self._stretch: dict[int, int] = {}
        self.setAccessibleName(name)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionsClickable(sortable)
        header.setSortIndicatorShown(sortable)
        header.sortIndicatorChanged.connect(self._sort)
        self.verticalScrollBar().valueChanged.connect(self._fill_view)
        self.itemSelectionChanged.connect(self._announce)
        self.cellClicked.connect(self._announce)
        self.cellDoubleClicked.connect(self._open)

    def show_columns(
        self,
        columns: Sequence[Column],
        entries: Int64s | None = None,
        styler: Styler | None = None,
        stretch: Sequence[int] = (0,),
    ) -> None:
        """Show some entries, or all. `styler` gets each new cell, its entry and its column."""
        self._columns, self._styler = columns, styler
        header = self.horizontalHeader()
        with QSignalBlocker(header):
            header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setColumnCount(len(columns))
        for number, column in enumerate(columns):
            title = self._cell(column.title, column)
            title.setToolTip(tooltip(column.help))
            self.setHorizontalHeaderItem(number, title)
        self._show_entries(np.arange(len(columns[0].values)) if entries is None else entries)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        widths = [self._width(column) for column in columns]
        for number, width in enumerate(widths):
            self.setColumnWidth(number, width)
        self._stretch = {number % len(columns): widths[number] for number in stretch}
        self._use_width()

    def height_for_all(self) -> int:
        rows = self.rowCount() * self.verticalHeader().defaultSectionSize()
        return rows + self.horizontalHeader().sizeHint().height() + 2 * self.frameWidth()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            rows = ([c.text(entry) for c in self._columns] for entry in self.entries.tolist())
            titles = [column.title.replace("\n", " ") for column in self._columns]
            QGuiApplication.clipboard().setText(csv_text(Table(titles, rows)))
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentRow() >= 0:
            self.setCurrentCell(self.currentRow(), self.currentColumn())
            self._open(self.currentRow(), self.currentColumn())
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._use_width()
        self._fill_view()

    def _use_width(self) -> None:
        """Some columns share the spare width, and give up some of theirs before any scrolling."""
        fixed = self.horizontalHeader().length() - sum(map(self.columnWidth, self._stretch))
        spare, total = self.viewport().width() - fixed, sum(self._stretch.values())
        for number, wanted in self._stretch.items():
            self.setColumnWidth(number, max(spare * wanted // total, min(wanted, 50)))

    def _width(self, column: Column) -> int:
        sample = self.entries[:: max(1, len(self.entries) // _MEASURED_ROWS)].tolist()
        texts = [*column.title.split("\n"), *map(column.text, sample)]
        widest = max(map(self.fontMetrics().horizontalAdvance, texts))
        return min(round(widest * 1.08) + 18, _WIDEST)

    def _show_entries(self, entries: Int64s) -> None:
        self.entries = entries[:0]
        self.setRowCount(0)
        self.entries = entries
        self.setRowCount(len(entries))
        self.scrollToTop()
        self._fill_view()

    def _fill_view(self) -> None:
        first = max(self.rowAt(0), 0)
        visible = self.viewport().height() // self.verticalHeader().defaultSectionSize()
        for row in range(first, min(first + visible + 2, len(self.entries))):
            if self.item(row, 0) is None:
                self._fill_row(row, int(self.entries[row]))

    def _fill_row(self, row: int, entry: int) -> None:
        for number, column in enumerate(self._columns):
            cell = self._cell(column.text(entry), column)
            if not column.numeric:
                cell.setToolTip(tooltip(cell.text()))
            if self._styler:
                self._styler(cell, entry, number)
            self.setItem(row, number, cell)

    def _cell(self, text: str, column: Column) -> QTableWidgetItem:
        cell = QTableWidgetItem(text)
        side = Qt.AlignmentFlag.AlignRight if column.numeric else Qt.AlignmentFlag.AlignLeft
        cell.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
        return cell

    def _sort(self, number: int, order: Qt.SortOrder) -> None:
        if number >= 0:
            values = np.asarray(self._columns[number].values)[self.entries]
            entries = self.entries[np.argsort(values, kind="stable")]
            self._show_entries(entries if order == Qt.SortOrder.AscendingOrder else entries[::-1])

    def _announce(self) -> None:
        rows = self.selectionModel().selectedRows()
        if rows and rows[0].row() < len(self.entries):
            self.chosen.emit(int(self.entries[rows[0].row()]))

    def _open(self, row: int, column: int) -> None:
        self.opened.emit(int(self.entries[row]), column)
