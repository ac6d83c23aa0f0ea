"""The dialog for errors that are the program's fault."""

import platform
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

import PySide6
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QVBoxLayout, QWidget

from vmm_core import __version__
from vmm_gui.widgets.text import plain_label


class ErrorDialog(QDialog):
    """It does not block. An error that recurs, as one in painting does, is listed once."""

    _reported = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Unexpected error")
        self.resize(680, 420)
        self._listed: set[str] = set()
        self.details = QPlainTextEdit(readOnly=True)
        self.details.setAccessibleName("Details of the error")
        self.details.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.copy_button = buttons.addButton("Copy details", QDialogButtonBox.ButtonRole.ActionRole)
        self.copy_button.clicked.connect(self._copy)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label("Something went wrong inside VMM Workbench", "title"))
        advice = (
            "Your files and results are still loaded, and you can go on working or save the "
            "workspace. If you report the error, please include these details."
        )
        layout.addWidget(plain_label(advice))
        layout.addWidget(self.details, 1)
        layout.addWidget(buttons)
        self._reported.connect(self._add, Qt.ConnectionType.QueuedConnection)

    def report(self, error: BaseException | None) -> None:
        """Show an error. Any thread may call this."""
        self._reported.emit("".join(traceback.format_exception(error)))

    def _add(self, text: str) -> None:
        if not self.isVisible():
            self._listed.clear()
            self.details.setPlainText(
                f"VMM Workbench {__version__}, Python {platform.python_version()}, "
                f"PySide6 {PySide6.__version__}, {platform.system()} {platform.release()}\n"
            )
            self.show()
        if text not in self._listed:
            self._listed.add(text)
            self.details.appendPlainText(text)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.details.toPlainText())


@contextmanager
def catch_unexpected(dialog: ErrorDialog) -> Iterator[None]:
    """Send what no thread catches to the dialog."""
    previous = sys.excepthook, threading.excepthook
    sys.excepthook = lambda kind, error, trace: dialog.report(error)
    threading.excepthook = lambda details: dialog.report(details.exc_value)
    try:
        yield
    finally:
        sys.excepthook, threading.excepthook = previous
