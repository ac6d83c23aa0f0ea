"""A short table of ranked rows. Its first and last columns are words, and the rest numbers."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from vmm_core.evaluation.inspection.ranked import Ranked, Row
from vmm_gui.predict.painting import RIGHT, small_font
from vmm_gui.widgets.text import tooltip

Resize = QHeaderView.ResizeMode


class RowTable(QTreeWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.rows: Sequence[Row] = ()
        self.setAccessibleName(name)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setAlternatingRowColors(True)
        self.setFont(small_font())
        self.setMinimumHeight(70)
        self.header().setFont(small_font())
        self.header().setMinimumSectionSize(30)

    def row_of(self, item: QTreeWidgetItem) -> Row:
        return self.rows[self.indexOfTopLevelItem(item)]

    def fill(self, ranked: Ranked) -> None:
        self.rows = ranked.rows
        items = [QTreeWidgetItem(list(row.cells)) for row in ranked.rows]
        last = len(ranked.columns) - 1
        for item in items:
            item.setToolTip(last, tooltip(item.text(last)))
            for column in range(1, last):
                item.setTextAlignment(column, RIGHT)
        with QSignalBlocker(self):
            self.clear()
            self.setColumnCount(len(ranked.columns))
            self.setHeaderLabels(list(ranked.columns))
            self.addTopLevelItems(items)
        self.header().setSectionResizeMode(Resize.ResizeToContents)
        self.header().setSectionResizeMode(last, Resize.Stretch)
