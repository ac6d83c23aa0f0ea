"""Panes above one another on a shared axis, which the mouse and the keys move along."""

from collections.abc import Sequence
from typing import Generic, NamedTuple

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from vmm_gui.predict.keys import navigate
from vmm_gui.predict.navigator import Navigator
from vmm_gui.predict.painting import draw_focus, line_height
from vmm_gui.predict.panes.base import Caption, Pane, Shown, Stage, Ticks
from vmm_gui.predict.panes.captions import Title
from vmm_gui.predict.panes.overview import Overview
from vmm_gui.predict.tip import Tip

import pyqtgraph as pg  # isort: skip

_MARGINS = (6, 6, 14, 4)
_SPACING = 3
_CLICK_PIXELS = 4
_TICK_PIXELS = 75


class _Press(NamedTuple, Generic[Shown]):
    pane: Pane[Shown]
    point: QPointF
    place: float
    selecting: bool


class Stack(pg.GraphicsLayoutWidget, Generic[Shown]):
    """A drag pans, a drag with Shift or the right button selects, and the wheel zooms."""

    def __init__(self, navigator: Navigator, parent: QWidget | None, *, live: bool) -> None:
        self.panes: list[Pane[Shown]] = []
        super().__init__(parent)
        self.navigator = navigator
        self.stage: Stage[Shown] = Stage(navigator, live)
        self.title: Title[Shown] = Title(self.stage)
        self.ruler = Ticks("bottom")
        self._ruler_name = Caption(self.stage, lambda: navigator.ruler.short_title)
        self.tip = Tip(self)
        self._gutter = 0
        self._press: _Press[Shown] | None = None
        self._dragged = False
        self.ci.setContentsMargins(*_MARGINS)
        self.ci.layout.setHorizontalSpacing(0)
        self.ci.layout.setVerticalSpacing(_SPACING)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        if live:
            navigator.changed.connect(self._follow)

    def arrange(self, panes: Sequence[Pane[Shown]], gutter: int) -> None:
        """Show these panes, the ruler, and then any overview among them."""
        wanted = [self.title] * (not self.stage.live) + [
            pane for pane in panes if self.stage.live or not isinstance(pane, Overview)
        ]
        if (wanted, gutter) != (self.panes, self._gutter):
            self.panes, self._gutter = wanted, gutter
            self._lay_out()
        self.setBackground(self.stage.theme.plot)
        # On the screen the ruler's name stands beside it, which leaves more height for the panes.
        live = self.stage.live
        self.ruler.dress(self.stage.theme, "" if live else self.navigator.ruler.title)
        self.ruler.setHeight(line_height() + 5 if live else 2 * line_height() + 4)
        self.tip.hide()
        self._fit_panes()

    def set_up(self, width: int, height: int) -> QWidget:
        """Give a hidden stack its size, which Qt would otherwise put off until it is shown."""
        self.hide()
        self.resize(width, height)
        self.grab()
        return self

    def describe(self, pane: Pane[Shown], point: QPointF) -> str:
        """The words for a point that the pointer rests on."""
        raise NotImplementedError

    def pick(self, pane: Pane[Shown], point: QPointF) -> None:
        """Answer a click."""
        self.navigator.set_cursor(pane.index_at(point))

    def minimumSizeHint(self) -> QSize:
        heights = sum(round(pane.minimumHeight()) + _SPACING for pane in self.panes)
        return QSize(300, heights + line_height() + 16)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self.panes and self.stage.content is not None:
            self._fit_panes()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self.tip.hide()
        if not navigate(self.navigator, event):
            event.ignore()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn, navigator = event.angleDelta(), self.navigator
        pane, point = self._under(event.position())
        self.tip.hide()
        if abs(turn.x()) > abs(turn.y()) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            navigator.pan(-(turn.x() or turn.y()) / 1200 * navigator.span)
        else:
            about = None if pane is None or isinstance(pane, Overview) else pane.place_at(point)
            navigator.zoom(1.4 ** (turn.y() / 120), about)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        pane, point = self._under(event.position())
        shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        selecting = shift or event.button() == Qt.MouseButton.RightButton
        self._press = None if pane is None else _Press(pane, point, pane.place_at(point), selecting)
        self._dragged = False
        self.tip.hide()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._press is None or not event.buttons():
            text = self._words_at(event.position())
            self.tip.point_at(event.position().toPoint(), text, self.stage.theme)
            return
        pane, start, place, selecting = self._press
        point = self._within(pane, event.position())
        self._dragged |= abs(point.x() - start.x()) >= _CLICK_PIXELS
        if not self._dragged:
            return
        if selecting:
            self.navigator.select((place, pane.place_at(point)))
        elif isinstance(pane, Overview):
            self.navigator.centre_on(pane.place_at(point))
        else:
            self.navigator.pan(place - pane.place_at(point))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press, self._press = self._press, None
        if press is None or self._dragged or event.button() != Qt.MouseButton.LeftButton:
            return
        if isinstance(press.pane, Overview):
            self.navigator.centre_on(press.place)
        elif press.selecting:
            self.navigator.set_cursor(press.pane.index_at(press.point), extend=True)
        else:
            low, high = self.navigator.selection or (press.place, press.place)
            if not low <= press.place < high:
                self.navigator.select(None)
            self.pick(press.pane, press.point)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        pane, point = self._under(event.position())
        if pane is not None and not isinstance(pane, Overview):
            self.navigator.zoom(3, pane.place_at(point))

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.viewport().update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.viewport().update()

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        if self.hasFocus():
            draw_focus(painter, QRectF(self.viewport().rect()), self.stage.theme)

    def leaveEvent(self, event: QEvent) -> None:
        self.tip.hide()

    def point_of(self, pane: Pane[Shown], point: QPointF) -> QPoint:
        """A point of a pane in the widget's own pixels."""
        return QPoint(self.mapFromScene(pane.mapToScene(point)))

    def _words_at(self, position: QPointF) -> str:
        pane, point = self._under(position, marked=False)
        if pane is None:
            return ""
        return pane.explain(point) or (self.describe(pane, point) if pane.marked else "")

    def _within(self, pane: Pane[Shown], position: QPointF) -> QPointF:
        return QPointF(pane.mapFromScene(self.mapToScene(position.toPoint())))

    def _under(self, position: QPointF, marked: bool = True) -> tuple[Pane[Shown] | None, QPointF]:
        """The pane at a point of the widget. Its gutter counts as part of it."""
        for pane in self.panes:
            point = self._within(pane, position)
            inside = 0 <= point.y() < pane.area.height()
            if inside and (pane.marked or not marked) and self.navigator.axis.length:
                return pane, point
        return None, QPointF()

    def _lay_out(self) -> None:
        for item in list(self.ci.items):
            self.ci.removeItem(item)
        layout = self.ci.layout
        for row in range(layout.rowCount()):
            layout.setRowStretchFactor(row, 0)
        for row, pane in enumerate(self.panes):
            row += isinstance(pane, Overview)
            self.ci.addItem(pane, row, 1)
            layout.setRowStretchFactor(row, pane.stretch)
            if pane.gutter is not None:
                self.ci.addItem(pane.gutter, row, 0)
                pane.gutter.setMinimumHeight(0)
                pane.gutter.setPreferredHeight(0)
                if isinstance(pane.gutter, Ticks):
                    pane.gutter.setWidth(self._gutter)
        row = sum(not isinstance(pane, Overview) for pane in self.panes)
        self.ci.addItem(self.ruler, row, 1)
        if self.stage.live:
            self._ruler_name.setMaximumHeight(line_height() + 5)
            self.ci.addItem(self._ruler_name, row, 0)
        layout.setColumnFixedWidth(0, self._gutter)

    def _fit_panes(self) -> None:
        width = self.viewport().width() - self._gutter - _MARGINS[0] - _MARGINS[2]
        for pane in self.panes:
            height = pane.least_height(width)
            pane.setMinimumHeight(height)
            pane.setPreferredHeight(height)
            pane.setMaximumHeight(100_000 if pane.stretch else height)
        self.ci.layout.invalidate()
        self.ci.setGeometry(self.range)
        self.ci.layout.activate()
        for pane in self.panes:
            pane.prepare()
        self.updateGeometry()
        self._follow()

    def _follow(self) -> None:
        low, high = self.navigator.low, self.navigator.high
        most = self.ruler.size().width() / _TICK_PIXELS
        self.ruler.place(low, high, self.navigator.ruler.ticks(low, high, most))
        self.viewport().update()
