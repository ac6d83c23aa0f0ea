"""The mouse on a stack of panes. Places are given on the shared axis."""

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.user import LEFT, PLAIN

NONE, SHIFT = Qt.MouseButton.NoButton, Qt.KeyboardModifier.ShiftModifier


def spot(plot, pane, place, down=0.5):
    x = float(pane.pixels(np.array([place], float))[0])
    return plot.point_of(pane, QPointF(x, down * pane.area.height()))


def tap(view, at):
    QTest.mouseClick(view.viewport(), LEFT, PLAIN, at)


def move(view, at, buttons=NONE, modifiers=PLAIN):
    event = QMouseEvent(QEvent.Type.MouseMove, QPointF(at), QPointF(at), NONE, buttons, modifiers)
    QApplication.sendEvent(view.viewport(), event)


def hover(view, at):
    move(view, at)
    return view.tip.text() if view.tip.isVisible() else ""


def drag(view, start, end, modifiers=PLAIN):
    QTest.mousePress(view.viewport(), LEFT, modifiers, start)
    move(view, end, LEFT, modifiers)
    QTest.mouseRelease(view.viewport(), LEFT, modifiers, end)


def wheel(view, at, notches):
    at, turn, phase = QPointF(at), QPoint(0, 120 * notches), Qt.ScrollPhase.NoScrollPhase
    event = QWheelEvent(at, at, QPoint(), turn, NONE, PLAIN, phase, False)
    QApplication.sendEvent(view.viewport(), event)


def colour_at(view, at):
    return view.viewport().grab().toImage().pixelColor(at)
