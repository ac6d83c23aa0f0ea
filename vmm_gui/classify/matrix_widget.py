"""A confusion matrix that zooms, pans, and picks a cell by mouse or keyboard."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QWidget

from vmm_gui.classify.matrix_layout import MatrixLayout
from vmm_gui.classify.matrix_painter import Cell, Matrix, MatrixPainter
from vmm_gui.state import AppState

ZOOM_STEP = 1.5
_CLOSEST = 60
"""Zooming in stops at cells of this many pixels."""
_PICTURE = 1650
"""About the longest side of an exported picture's cells, in pixels."""
_MOVES: dict[int, Cell] = {
    Qt.Key.Key_Left: (0, -1),
    Qt.Key.Key_Right: (0, 1),
    Qt.Key.Key_Up: (-1, 0),
    Qt.Key.Key_Down: (1, 0),
    Qt.Key.Key_PageUp: (-1, -1),
    Qt.Key.Key_PageDown: (1, 1),
}


class MatrixWidget(QWidget):
    picked = Signal(int, int)
    """The true and the predicted class of the cell that was picked."""
    pointed = Signal()
    """`hovered` or `selected` changed."""
    entered = Signal()
    """Enter was pressed on the selected cell."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self.matrix: Matrix | None = None
        self.selected: Cell | None = None
        self.hovered: Cell | None = None
        self._state = state
        self._zoom, self._offset, self._label_width = 1.0, QPointF(), 0
        self._press: tuple[QPointF, QPointF] | None = None
        self._dragging = False
        self.setAccessibleName("Confusion matrix")
        self.setAccessibleDescription("Arrow keys pick a cell. Plus and minus zoom, and 0 fits.")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setMinimumSize(240, 150)
        state.theme_changed.connect(self.update)

    def show_matrix(self, matrix: Matrix) -> None:
        """The zoom and the selection stay if the classes do."""
        if self.matrix is None or matrix.classes != self.matrix.classes:
            self._zoom, self._offset, self.selected, self.hovered = 1.0, QPointF(), None, None
        self.matrix = matrix
        self._label_width = max(map(self.fontMetrics().horizontalAdvance, matrix.classes))
        self.update()

    def picture(self) -> "MatrixWidget":
        """A copy, never shown, that is large enough to label every class."""
        assert self.matrix is not None
        copy, size = MatrixWidget(self._state), len(self.matrix.classes)
        cells = max(min(26 * size, _PICTURE), 320)
        font = self.font()
        if cells / size < 11:
            font.setPixelSize(max(int(cells / size), 6))
        copy.setFont(font)
        copy.show_matrix(self.matrix)
        margin = cells + min(copy._label_width, cells // 3)
        copy.resize(margin + 70, margin + 90)
        return copy

    def arrangement(self) -> MatrixLayout:
        size = len(self.matrix.classes) if self.matrix else 1
        line = self.fontMetrics().height()
        return MatrixLayout.fitted(
            size, self._room(), self._label_width, line, self._zoom, self._offset
        )

    def select(self, cell: Cell) -> None:
        """Pick a cell, and bring it into view."""
        self.selected, self.hovered = cell, None
        layout = self.arrangement()
        centre = layout.rect(*cell).center()
        if not layout.area.contains(centre):
            self._offset = layout.offset + centre - layout.area.center()
        self.update()
        self.pointed.emit()
        self.picked.emit(*cell)

    def zoom(self, factor: float, anchor: QPointF | None = None) -> None:
        """Zoom about a point, or else about the selected cell. A factor of 0 fits it all."""
        before = self.arrangement()
        if anchor is None:
            centre = self.selected and before.rect(*self.selected).center()
            anchor = centre if centre and before.area.contains(centre) else before.area.center()
        closest = self._zoom * _CLOSEST / before.cell
        self._zoom = max(1.0, min(self._zoom * factor, closest))
        after = self.arrangement()
        self._offset = before.place(anchor) * after.cell - (anchor - after.area.topLeft())
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self._state.theme
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.plot))
            if self.matrix is not None:
                drawing = MatrixPainter(painter, self.matrix, self.arrangement(), theme)
                drawing.paint(self._room(), self.selected, self.hovered)
            if self.isVisible():
                painter.setPen(QColor(theme.accent if self.hasFocus() else theme.grid))
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(ZOOM_STEP ** (event.angleDelta().y() / 240), event.position())
        self._hover(event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._press, self._dragging = (event.position(), self.arrangement().offset), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._press is not None:
            moved = event.position() - self._press[0]
            self._dragging |= moved.manhattanLength() >= QApplication.startDragDistance()
            if self._dragging:
                self._offset = self._press[1] - moved
                self.update()
        self._hover(event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        cell = self.arrangement().cell_at(event.position())
        self._press = None
        if cell and self.matrix and not self._dragging:
            self.select(cell)

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(QPointF())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        factor = {"+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP, "0": 0}.get(event.text())
        if factor is not None:
            self.zoom(factor)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.entered.emit()
        elif self.matrix and event.key() in _MOVES:
            last = len(self.matrix.classes) - 1
            down, right = _MOVES[event.key()] if self.selected else (0, 0)
            row, column = self.selected or (0, 0)
            self.select((min(max(row + down, 0), last), min(max(column + right, 0), last)))
        else:
            super().keyPressEvent(event)

    def _room(self) -> QRectF:
        """The space for the cells and their labels, which leaves a line for the legend."""
        return QRectF(self.rect()).adjusted(6, 6, -10, -self.fontMetrics().height() - 12)

    def _hover(self, point: QPointF) -> None:
        if (cell := self.arrangement().cell_at(point)) != self.hovered:
            self.hovered = cell
            self.update()
            self.pointed.emit()
