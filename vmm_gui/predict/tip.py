"""The words that follow the pointer."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QLabel, QWidget

from vmm_gui.predict.painting import small_font
from vmm_gui.theme import Theme

_OFFSET = 14


class Tip(QLabel):
    """Unlike a tooltip it appears at once, and never reads its text as markup."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._owner = parent
        self._theme: Theme | None = None
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setFont(small_font())
        self.hide()

    def point_at(self, point: QPoint, text: str, theme: Theme) -> None:
        if theme is not self._theme:
            self._theme = theme
            self.setStyleSheet(
                f"background: {theme.window}; color: {theme.text}; padding: 3px 5px;"
                f"border: 1px solid {theme.muted}; border-radius: 3px;"
            )
        self.setText(text)
        self.adjustSize()
        x, y = point.x() + _OFFSET, point.y() + _OFFSET
        if x + self.width() > self._owner.width():
            x = point.x() - _OFFSET - self.width()
        if y + self.height() > self._owner.height():
            y = point.y() - _OFFSET - self.height()
        self.move(max(0, x), max(0, y))
        self.setVisible(bool(text))
