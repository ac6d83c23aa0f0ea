"""Labels and tooltips. Qt guesses that text with a tag in it is markup; these never let it."""

import html
from typing import Literal, TypeAlias

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel

Role: TypeAlias = Literal["body", "muted", "warning", "heading", "title", "figure"]


def plain_label(text: str = "", role: Role = "body", *, wrap: bool = True) -> QLabel:
    """A label that shows its text as it stands, styled by the theme for its role."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    label.setProperty("role", role)
    label.setText(text)
    return label


def set_role(label: QLabel, role: Role) -> None:
    if label.property("role") != role:
        label.setProperty("role", role)
        label.style().polish(label)


def markup(text: str) -> str:
    """Plain text for a place that reads markup, such as a plot's title, axis label or legend.

    >>> markup("a<b\\nc")
    'a&lt;b<br>c'
    """
    return html.escape(text).replace("\n", "<br>")


def tooltip(text: str) -> str:
    """Plain text as a tooltip that wraps."""
    wrapping = "" if len(text) > 70 else " style='white-space:pre'"
    return f"<p{wrapping}>{markup(text)}</p>" if text else ""


def count(number: int, noun: str, plural: str = "") -> str:
    """
    >>> count(1, "file"), count(1200, "class", "classes")
    ('1 file', '1,200 classes')
    """
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


class ElidedLabel(QLabel):
    """One line of plain text that is cut short where it does not fit. Its tooltip holds it all."""

    def __init__(self, text: str = "", role: Role = "body") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setText(text)

    def setText(self, text: str) -> None:
        super().setText(text.replace("\n", " "))
        self.setToolTip(tooltip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.setPen(self.palette().color(self.foregroundRole()))
            painter.drawText(area, self.alignment(), text)
