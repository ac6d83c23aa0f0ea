"""A window of text to read, beside the main one."""

from PySide6.QtGui import QGuiApplication, QShowEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QVBoxLayout, QWidget

from vmm_gui.state import AppState


class Reader(QDialog):
    def __init__(self, parent: QWidget, state: AppState, title: str) -> None:
        super().__init__(parent)
        self.state = state
        self.setWindowTitle(title)
        self.resize(720, 560)
        self.text = QTextBrowser()
        self.text.setAccessibleName(title)
        self.text.document().setDocumentMargin(16)
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self._buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.text)
        layout.addWidget(self._buttons)
        state.theme_changed.connect(self.refresh)

    def content(self) -> str:
        """HTML, which may use the classes `muted`, `warning` and `item`."""
        raise NotImplementedError

    def add_copy_button(self) -> None:
        button = self._buttons.addButton("Copy", QDialogButtonBox.ButtonRole.ActionRole)
        button.clicked.connect(lambda: QGuiApplication.clipboard().setText(self.text.toPlainText()))

    def present(self) -> None:
        self.show()
        self.raise_()
        self.activateWindow()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        theme = self.state.theme
        self.text.document().setDefaultStyleSheet(
            f"p, li {{ margin-top: 6px; margin-bottom: 2px; line-height: 115%; }}"
            f"h2, h3 {{ margin-top: 18px; margin-bottom: 4px; }} a {{ color: {theme.accent}; }}"
            f".muted {{ color: {theme.muted}; }} .warning {{ color: {theme.warning}; }}"
            f".item {{ margin-left: 18px; margin-top: 2px; }} td {{ padding: 3px 14px 3px 0; }}"
        )
        position = self.text.verticalScrollBar().value()
        self.text.setHtml(self.content())
        self.text.verticalScrollBar().setValue(position)
