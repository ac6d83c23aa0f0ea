"""A short table of ranked rows. Its first and last columns are words, and the rest numbers."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import (
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QStandardItem,
    QStandardItemModel,
)

from vmm_core.evaluation.inspection.ranked import Ranked, Row
from vmm_core.export.csv_file import Table, csv_text
from vmm_gui.predict.painting import LEFT, RIGHT, line_height, small_font
from vmm_gui.widgets.row_table import RowTable
from vmm_gui.widgets.text import tooltip

_PADDING = 16


class ChoiceTable(RowTable):
    """One row is chosen at a time, and Enter acts as a click on it, on every system."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self.selectRow(self.currentIndex().row())
            self.clicked.emit(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def set_up(self, row_height: int) -> None:
        self.setSelectionBehavior(RowTable.SelectionBehavior.SelectRows)
        self.setSelectionMode(RowTable.SelectionMode.SingleSelection)
        self.setEditTriggers(RowTable.EditTrigger.NoEditTriggers)
        self.setAlternatingRowColors(True)
        self.verticalHeader().setMinimumSectionSize(row_height)
        self.verticalHeader().setDefaultSectionSize(row_height)
        self.horizontalHeader().setStretchLastSection(True)


class RankedTable(ChoiceTable):
    picked = Signal(object)
    """The `Row` that was clicked."""
    reached = Signal(object)
    """The `Row` that became selected in any way."""

    def __init__(self, name: str) -> None:
        self._items = QStandardItemModel()
        super().__init__(self._items, name)
        self.columns: Sequence[str] = ()
        self.rows: Sequence[Row] = ()
        self.set_up(line_height() + 1)
        self.setFont(small_font())
        self.setMinimumHeight(70)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().setFont(small_font())
        self.horizontalHeader().setFixedHeight(line_height() + 6)
        self.horizontalHeader().setSectionsClickable(False)
        self.clicked.connect(self._pick)
        self.selectionModel().selectionChanged.connect(self._reach)

    def fill(self, ranked: Ranked) -> None:
        self.columns, self.rows = ranked
        self._items.clear()
        for number, title in enumerate(self.columns):
            self._items.setHorizontalHeaderItem(number, self._item(title, number))
        for row in self.rows:
            self._items.appendRow([self._item(text, n) for n, text in enumerate(row.cells)])
        for number, title in enumerate(self.columns[:-1]):
            texts = (title, *(row.cells[number] for row in self.rows))
            widest = max(map(self.fontMetrics().horizontalAdvance, texts))
            self.setColumnWidth(number, widest + _PADDING)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            table = Table(self.columns, [row.cells for row in self.rows])
            QGuiApplication.clipboard().setText(csv_text(table))
        elif event.key() == Qt.Key.Key_Space:
            event.ignore()  # The page plays what the row selected.
        else:
            super().keyPressEvent(event)

    def _item(self, text: str, column: int) -> QStandardItem:
        item, last = QStandardItem(text), len(self.columns) - 1
        item.setTextAlignment(RIGHT if 0 < column < last else LEFT)
        if column == last:
            item.setToolTip(tooltip(text))
        return item

    def _pick(self, index: QModelIndex) -> None:
        self.picked.emit(self.rows[index.row()])

    def _reach(self) -> None:
        for row in self.selected_rows():
            self.reached.emit(self.rows[row])
