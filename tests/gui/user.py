"""What a user does to the window."""

import shlex

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QGuiApplication, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from tests.samples import run_vmm

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def click(button):
    assert button.isVisible() and button.isEnabled()
    QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))


def click_cell(table, row, column=0, modifier=PLAIN, *, double=False):
    index = table.model().index(row, column)
    table.scrollTo(index)
    at = table.visualRect(index).center()
    QTest.mouseClick(table.viewport(), LEFT, modifier, at)
    if double:
        QTest.mouseDClick(table.viewport(), LEFT, modifier, at)


def pick(combo, data):
    assert combo.isVisible() and combo.isEnabled() and combo.findData(data) >= 0
    combo.setCurrentIndex(combo.findData(data))


def enter(editor, text):
    editor.setFocus()
    editor.selectAll()
    QTest.keyClicks(editor, text)
    QTest.keyClick(editor, Qt.Key.Key_Return)


def press(window, keys):
    QTest.keySequence(window.focusWidget() or window, QKeySequence(keys))


def menu_item(window, *titles):
    """The action that these titles lead to. The start of each is enough, in any case."""
    actions = window.menuBar().actions()
    for title in titles:
        action = next(a for a in actions if a.text().replace("&", "").lower().startswith(title))
        if menu := next((m for m in window.findChildren(QMenu) if m.menuAction() == action), None):
            menu.aboutToShow.emit()
            actions = menu.actions()
    return action


def choose(window, *titles):
    action = menu_item(window, *titles)
    assert action.isEnabled()
    action.trigger()


def drop(window, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    at, copy = QPointF(window.rect().center()), Qt.DropAction.CopyAction
    QApplication.sendEvent(window, QDragEnterEvent(at, copy, data, LEFT, PLAIN))
    QApplication.sendEvent(window, QDropEvent(at, copy, data, LEFT, PLAIN))


def run_copied_command(window, capsys, *more):
    """The rows that "Copy as command" gives when it is pasted into a terminal."""
    choose(window, "export", "copy as command")
    program, *words = shlex.split(QGuiApplication.clipboard().text())
    status, rows, _ = run_vmm(capsys, *words, *more)
    assert (program, status) == ("vmm", 0)
    return rows


def library_rows(window):
    model = window.library.table.library
    return [model.texts(number) for number in range(model.rowCount())]


def banner(window):
    return window.banner.message.text() if window.banner.isVisible() else ""
