"""A protein or a text wrapped into rows and coloured by loss."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QWidget

from vmm_core.evaluation.inspection.readout import hover_text
from vmm_core.evaluation.inspection.repeats import main_period
from vmm_core.evaluation.inspection.sequence import Inspection
from vmm_gui.predict.keys import navigate
from vmm_gui.predict.look import Look
from vmm_gui.predict.navigator import Navigator, Range
from vmm_gui.predict.painting import draw_focus, draw_title, pen, title_height
from vmm_gui.predict.tip import Tip
from vmm_gui.predict.wrapped_cells import Cells
from vmm_gui.widgets.plots import translucent

_NEARLY = 3


class WrappedView(QAbstractScrollArea):
    """It shares the plot's cursor and selection, and a bar at its left marks the plot's range."""

    def __init__(self, navigator: Navigator) -> None:
        super().__init__()
        self.navigator = navigator
        self.cells: Cells | None = None
        self.tip = Tip(self)
        self._picture: QPixmap | None = None
        self._followed: Range | None = None
        self._period: int | None = None
        self._look: Look | None = None
        self._legible = 0
        """How many letters fit at their full size, if shrinking them makes them unreadable."""
        self.setAccessibleName("The sequence in rows")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMouseTracking(True)
        navigator.changed.connect(self._follow_range)
        navigator.cursor_moved.connect(self.reveal_cursor)

    @property
    def first_row(self) -> int:
        return self.verticalScrollBar().value()

    def display(self, inspection: Inspection, look: Look) -> None:
        old, bar = self.cells, self.verticalScrollBar()
        first = self.first_row * old.wrapping.columns if old else 0
        if old is None or old.shown.sequence.part is not inspection.sequence.part:
            first, self._period = inspection.training, main_period(inspection.repeats)
        # The rows leave room for a scroll bar whether or not it shows, or they could flip forever.
        width = self.width() - bar.sizeHint().width() + 8
        full = Cells(inspection, look._replace(whole=False), width, self.height(), self._period)
        shrunk = replace(full, look=look, width=self.width())
        self._look = look
        self._legible = 0 if shrunk.legible else full.rows_in_view * full.wrapping.columns
        cells = self.cells = shrunk if self._whole else full
        self._picture = None
        bar.setRange(0, max(0, cells.wrapping.rows - cells.rows_in_view))
        bar.setPageStep(cells.rows_in_view)
        bar.setValue(first // cells.wrapping.columns)
        self.viewport().update()

    def line_up(self, period: int) -> None:
        """Make the rows a multiple of a repeat's length, unless the user has fixed theirs."""
        self._period = period
        self._redo()

    def clear(self) -> None:
        """Forget a sequence that the navigator is about to leave."""
        self.cells = None

    def minimumSizeHint(self) -> QSize:
        return QSize(200, 60)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._redo()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self._picture = None
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.cells is None:
            return
        if self._picture is None:
            self._picture = QPixmap(self.size() * self.devicePixelRatioF())
            self._picture.setDevicePixelRatio(self.devicePixelRatioF())
            self._picture.fill(self.cells.look.theme.plot)
            with QPainter(self._picture) as painter:
                self.cells.draw(painter, self.first_row)
        with QPainter(self.viewport()) as painter:
            painter.drawPixmap(0, 0, self._picture)
            self._draw_marks(painter, self.cells)
            if self.hasFocus():
                draw_focus(painter, QRectF(self.viewport().rect()), self.cells.look.theme)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (index := self._index_at(event)) is not None:
            extend = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            if not extend:
                self.navigator.select(None)
            self.navigator.set_cursor(index, extend=extend)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (index := self._index_at(event)) is not None:
            self.navigator.frame(*self.navigator.axis.extent(index, index + 1), 60)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        index = self._index_at(event)
        if index is None or self.cells is None:
            self.tip.hide()
        elif not event.buttons():
            text = hover_text(self.cells.shown, index)
            self.tip.point_at(event.position().toPoint(), text, self.cells.look.theme)
        elif index != self.navigator.cursor:
            self.tip.hide()
            self.navigator.set_cursor(index, extend=True)

    def leaveEvent(self, event: QEvent) -> None:
        self.tip.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        rows = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}.get(Qt.Key(event.key()))
        if rows and self.cells:
            extend = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self.navigator.step(rows * self.cells.wrapping.columns, extend=extend)
        elif not navigate(self.navigator, event):
            event.ignore()

    @property
    def _whole(self) -> bool:
        """Zooming the plot in on about as much as can be read here brings the letters back."""
        close = self.navigator.zoomed and self.navigator.span <= _NEARLY * self._legible
        return self._look is not None and self._look.whole and not close

    def _redo(self) -> None:
        if self.cells and self._look:
            self.display(self.cells.shown, self._look)

    def _index_at(self, event: QMouseEvent) -> int | None:
        return self.cells.index_at(event.position(), self.first_row) if self.cells else None

    def _ends(self, span: Range) -> tuple[int, int]:
        axis = self.navigator.axis
        return axis.index_at(span[0] + 1e-6), axis.index_at(span[1] - 1e-6)

    def _draw_marks(self, painter: QPainter, cells: Cells) -> None:
        navigator, theme, area = self.navigator, cells.look.theme, cells.area
        bottom = area.top() + cells.rows_in_view * cells.wrapping.cell.height
        painter.setClipRect(QRectF(0, area.top() - 2, self.width(), bottom - area.top() + 4))
        if navigator.zoomed:
            first, last = (
                cells.box(i, self.first_row) for i in self._ends((navigator.low, navigator.high))
            )
            top, end = np.clip((first.top(), last.bottom()), 0, bottom).tolist()
            painter.fillRect(QRectF(area.left() - 5, top, 3, end - top), theme.accent)
        if navigator.selection:
            painter.setPen(pen(theme.accent, 2))
            painter.setBrush(translucent(theme.accent, 0.1))
            painter.drawPath(cells.outline(*self._ends(navigator.selection), self.first_row))
        if navigator.cursor is not None:
            painter.setBrush(Qt.BrushStyle.NoBrush)
            for colour, width in ((theme.plot, 4), (theme.text, 2)):
                painter.setPen(pen(colour, width))
                painter.drawRect(cells.box(navigator.cursor, self.first_row).adjusted(-2, -2, 2, 2))

    def _follow_range(self) -> None:
        span = (self.navigator.low, self.navigator.high)
        if self.cells and self.cells.look.whole != self._whole:
            self._redo()
        if span != self._followed and self.navigator.zoomed and self.isVisible():
            self._reveal(self.navigator.axis.index_at(sum(span) / 2))
        self._followed = span
        self.viewport().update()

    def reveal_selection(self) -> None:
        if self.cells and self.navigator.selection:
            first, last = (
                i // self.cells.wrapping.columns for i in self._ends(self.navigator.selection)
            )
            spare = max(0, self.cells.rows_in_view - (last - first + 1))
            self.verticalScrollBar().setValue(first - spare // 2)

    def reveal_cursor(self) -> None:
        if self.navigator.cursor is not None:
            self._reveal(self.navigator.cursor)

    def _reveal(self, index: int) -> None:
        if self.cells:
            row, rows = index // self.cells.wrapping.columns, self.cells.rows_in_view
            if not self.first_row <= row < self.first_row + rows:
                self.verticalScrollBar().setValue(row - rows // 2)


class WrappedFigure(QWidget):
    """The rows in view under a title, for export."""

    def __init__(
        self, cells: Cells, first_row: int, title: tuple[str, str], parent: QWidget
    ) -> None:
        super().__init__(parent)
        self._cells, self._first_row, self._title = cells, first_row, title
        self.resize(round(cells.width), round(cells.height) + title_height() + 10)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, area = self._cells.look.theme, self._cells.area
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.plot)
            draw_title(painter, QRectF(area.left(), 6, area.width(), 0), self._title, theme)
            painter.translate(0, title_height())
            self._cells.draw(painter, self._first_row)
