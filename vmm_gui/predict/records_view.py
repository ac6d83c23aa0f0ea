"""Many sequences as a sortable table, each with a strip of its losses. It draws only what shows."""

import math

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QRectF,
    Qt,
    Signal,
)
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from vmm_core.evaluation.inspection.piece import Listing, list_scores
from vmm_gui.predict.painting import (
    LEFT,
    RIGHT,
    boxes_between,
    draw_key,
    fill_shaded,
    line_height,
    shade_colours,
    small_font,
    write,
)
from vmm_gui.predict.ranked_table import ChoiceTable
from vmm_gui.state import AppState
from vmm_gui.widgets.row_table import ROOT, Index
from vmm_gui.widgets.text import tooltip

Role = Qt.ItemDataRole

_COLUMNS = ("Sequence", "Length", "Bits a symbol", "Loss from start to end")
_STRIP = 3


class RecordsModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.listing = list_scores((), None)
        self.order = np.arange(0)

    def display(self, listing: Listing) -> None:
        self.beginResetModel()
        self.listing, self.order = listing, np.arange(len(listing.sequences))
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(_COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole:
            return _COLUMNS[section]
        if role == Role.TextAlignmentRole:
            return RIGHT if section in (1, 2) else LEFT
        return None

    def data(self, index: Index, role: int = 0) -> object:
        if role == Role.TextAlignmentRole:
            return RIGHT if index.column() in (1, 2) else LEFT
        if role not in (Role.DisplayRole, Role.ToolTipRole):
            return None
        row = int(self.order[index.row()])
        score, mean = self.listing.scores[row], self.listing.means[row]
        text = (
            self.listing.names[row],
            f"{self.listing.lengths[row]:,.0f}",
            "" if math.isnan(mean) else f"{mean:.3f}",
            "Not run yet" if score is None else score.error or "",
        )[index.column()]
        return tooltip(text) if role == Role.ToolTipRole else text

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        by = ("name", "length", "mean", "mean")[column] if column >= 0 else None
        self.order = self.listing.order(by, order == Qt.SortOrder.DescendingOrder)
        self.endResetModel()


class _StripDelegate(QStyledItemDelegate):
    def __init__(self, state: AppState, model: RecordsModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._state, self._model = state, model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        listing, row = self._model.listing, int(self._model.order[index.row()])
        if math.isnan(listing.means[row]):
            super().paint(painter, option, index)
            return
        area, values = option.rect.adjusted(6, 3, -6, -3), listing.strip(row)
        x = np.linspace(area.left(), area.right(), len(values) + 1)
        boxes = boxes_between(x[:-1], x[1:], area.top(), area.height(), apart=False)
        painter.save()
        colours = shade_colours(self._state.theme, listing.scale.diverging)
        fill_shaded(painter, boxes, listing.scale.shades(values), colours)
        painter.restore()


class RecordsView(QWidget):
    opened = Signal(object, object)
    """A sequence, and None for the moment."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self.model = RecordsModel()
        self.table = table = ChoiceTable(self.model, "Selected sequences")
        table.set_up(line_height() + 6)
        table.setItemDelegateForColumn(_STRIP, _StripDelegate(state, self.model, self))
        header = table.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        table.setSortingEnabled(True)
        for column, width in enumerate((220, 75, 115)):
            header.resizeSection(column, width)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, line_height() + 4, 0, 0)
        layout.addWidget(table)
        self.setFocusProxy(table)
        table.clicked.connect(self._open)

    def display(self, listing: Listing) -> None:
        if listing is not self.model.listing:
            same = listing.sequences == self.model.listing.sequences
            scrolled = self.table.verticalScrollBar().value() if same else 0
            current, header = self.table.currentIndex().row(), self.table.horizontalHeader()
            self.model.display(listing)
            self.model.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
            if same and current >= 0:
                self.table.selectRow(current)
            self.table.verticalScrollBar().setValue(scrolled)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        listing, theme = self.model.listing, self._state.theme
        area, hint = QRectF(0, 0, self.width(), line_height()), "Click a sequence to open its plot."
        with QPainter(self) as painter:
            painter.setFont(small_font())
            if listing.average.sequences:
                draw_key(painter, area, hint, listing.scale, theme, unscored=True)
            else:
                write(painter, area, hint, theme.text)

    def _open(self, index: QModelIndex) -> None:
        self.opened.emit(self.model.listing.sequences[self.model.order[index.row()]], None)
