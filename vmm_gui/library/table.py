"""The library's rows on screen: folding, and selecting files or sequences."""

import itertools
from collections.abc import Sequence

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPointF, QRect, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QKeyEvent, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QHeaderView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from vmm_core.encodings.sequence import CodedSequence
from vmm_gui.library.model import FileRow, LibraryModel
from vmm_gui.state import AppState
from vmm_gui.style import mix
from vmm_gui.widgets.row_table import Index, RowTable

_INDENT = 20
_GAP = 6
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_Flag = QItemSelectionModel.SelectionFlag


class LibraryTable(RowTable):
    """Selecting a file selects those of its sequences that pass the filter."""

    picked = Signal()
    """The user changed `chosen`."""

    def __init__(self, state: AppState) -> None:
        library = LibraryModel(state)
        super().__init__(library, "Files and sequences")
        self.library = library
        self.chosen: tuple[CodedSequence, ...] = ()
        self._mirroring = False
        self.setItemDelegate(_Painter(self, state))
        self.setSelectionBehavior(RowTable.SelectionBehavior.SelectRows)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        header = self.horizontalHeader()
        header.setSectionsClickable(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for column, widest in ((1, "999,999"), (2, "99.999")):
            header.resizeSection(column, self.fontMetrics().horizontalAdvance(widest) + 8)
        library.modelReset.connect(self._mirror)
        self.selectionModel().selectionChanged.connect(self._read_selection)

    def choose(self, sequences: tuple[CodedSequence, ...]) -> None:
        """Select these, and bring the first into view."""
        self.chosen = sequences
        if sequences and sequences[0].document is sequences[-1].document:
            self.library.unfold([sequences[0].document])
        self._mirror()
        self.executeDelayedItemsLayout()
        current = self.currentIndex()
        if sequences and not self.viewport().rect().contains(self.visualRect(current).center()):
            # With the row above it, which may be its file's.
            self.verticalScrollBar().setValue(current.row() - 1)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self._fold_at(event, _INDENT):
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._fold_at(event, self.width())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        number = self.currentIndex().row()
        if event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right) and number >= 0:
            self.library.unfold(
                [self.library.rows[number].document], event.key() == Qt.Key.Key_Right
            )
        elif event.key() in (Qt.Key.Key_Home, Qt.Key.Key_End):
            # In a table these keys would move along the row.
            last = event.key() == Qt.Key.Key_End
            self.setCurrentIndex(self.library.index((len(self.library.rows) - 1) * last, 0))
        else:
            super().keyPressEvent(event)

    def _fold_at(self, event: QMouseEvent, reach: int) -> bool:
        number = self.rowAt(int(event.position().y()))
        row = self.library.rows[number] if number >= 0 else None
        if not (isinstance(row, FileRow) and row.foldable and event.position().x() < reach):
            return False
        self.library.unfold([row.document], row.document not in self.library.unfolded)
        return True

    def _read_selection(self) -> None:
        if self._mirroring:
            return
        rows = map(self.library.rows.__getitem__, self.selected_rows())
        groups = (row.sequences if isinstance(row, FileRow) else (row,) for row in rows)
        self.chosen = tuple(dict.fromkeys(itertools.chain.from_iterable(groups)))
        self.picked.emit()

    def _mirror(self) -> None:
        """Mark the rows of `chosen`. A file whose sequences are all chosen stands for them."""
        chosen = set(self.chosen)
        touched = {sequence.document for sequence in chosen}
        numbers: list[int] = []
        at = 0
        for file in self.library.files:
            shown = file.foldable and file.document in self.library.unfolded
            if file.document in touched:
                whole = chosen.issuperset(file.sequences) and len(chosen) > 1
                members = (n for n, s in enumerate(file.sequences, at + 1) if s in chosen)
                numbers += members if shown and not whole else [at]
            at += 1 + shown * len(file.sequences)
        self._mirroring = True
        self._select_rows(numbers)
        self._mirroring = False

    def _select_rows(self, numbers: Sequence[int]) -> None:
        selection, index = QItemSelection(), self.library.index
        for _, run in itertools.groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
            rows = [number for _, number in run]
            selection.select(index(rows[0], 0), index(rows[-1], 2))
        self.selectionModel().select(selection, _Flag.ClearAndSelect)
        if numbers:
            self.setAutoScroll(False)
            self.selectionModel().setCurrentIndex(index(numbers[0], 0), _Flag.NoUpdate)
            self.setAutoScroll(True)


class _Painter(QStyledItemDelegate):
    def __init__(self, table: LibraryTable, state: AppState) -> None:
        super().__init__(table)
        self._table, self._state = table, state
        self._bold = QFont(table.font())
        self._bold.setWeight(QFont.Weight.DemiBold)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        theme, area = self._state.theme, option.rect
        if option.state & QStyle.StateFlag.State_Selected:
            strength = 0.3 if self._table.hasFocus() else 0.18
            painter.fillRect(area, QColor(mix(theme.plot, theme.accent, strength)))
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.fillRect(0, area.top(), 2, area.height(), QColor(theme.accent))
        painter.save()
        painter.setClipRect(area)
        self._paint_row(painter, area, index.row())
        painter.restore()

    def _paint_row(self, painter: QPainter, cell: QRect, number: int) -> None:
        """Each cell shows its part of the whole row, so that a name can take any spare width."""
        table, theme = self._table, self._state.theme
        row = table.library.rows[number]
        name, length, mean = table.library.texts(number)
        is_file = isinstance(row, FileRow)
        line = QRect(0, cell.top(), table.viewport().width() - _GAP, cell.height())
        figures = line.adjusted(0, 0, -table.columnWidth(2), 0)
        room = figures.adjusted(_INDENT + (0 if is_file else 4), 0, 0, 0)
        if isinstance(row, FileRow) and row.foldable:
            self._chevron(painter, line, row.document in table.library.unfolded)
            # Its sequences show their lengths, so the total gives way to a long name.
            if QFontMetrics(self._bold).horizontalAdvance(name + length) + _GAP > room.width():
                length = ""
        painter.setFont(table.font())
        painter.setPen(QColor(theme.text if table.library.figures(row)[2] else theme.muted))
        painter.drawText(line, _RIGHT, mean)
        painter.setPen(QColor(theme.muted))
        painter.drawText(figures, _RIGHT, length)
        if length:
            room.setWidth(room.width() - painter.fontMetrics().horizontalAdvance(length) - _GAP)
        elif not mean:
            room.setRight(line.right())
        painter.setPen(QColor(theme.text))
        painter.setFont(self._bold if is_file else table.font())
        mode = Qt.TextElideMode.ElideMiddle if is_file else Qt.TextElideMode.ElideRight
        name = painter.fontMetrics().elidedText(name, mode, room.width())
        painter.drawText(room, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, name)

    def _chevron(self, painter: QPainter, area: QRect, unfolded: bool) -> None:
        centre = QPointF(area.left() + _INDENT / 2, area.center().y() + 1)
        corners = ((-3.5, -2), (0, 1.5), (3.5, -2))
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(self._state.theme.muted), 1.5))
        painter.drawPolyline(
            [centre + (QPointF(x, y) if unfolded else QPointF(y, x)) for x, y in corners]
        )
        painter.restore()
