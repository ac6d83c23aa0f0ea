"""What the empty window shows."""

from pathlib import PurePath

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from vmm_gui.examples import EXAMPLES, Example, resource
from vmm_gui.recent import recent_files
from vmm_gui.widgets.panel import link_button
from vmm_gui.widgets.text import Role, plain_label

_WIDTH = 760
_RECENT_SHOWN = 4


class Welcome(QWidget):
    example_chosen = Signal(int)
    recent_chosen = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.open_button = QPushButton("Open files…")
        self.open_button.setProperty("role", "primary")
        self.folder_button = link_button("Open a folder…")
        self.example_buttons = [self._card(n, example) for n, example in enumerate(EXAMPLES)]
        self._recent = QHBoxLayout()
        column = QWidget()
        column.setMaximumWidth(_WIDTH)
        layout = QVBoxLayout(column)
        layout.setSpacing(10)
        layout.addStretch(2)
        layout.addLayout(_heading())
        layout.addSpacing(14)
        layout.addWidget(self._drop_area())
        layout.addSpacing(14)
        layout.addWidget(plain_label("Or try an example", "heading"))
        cards = QHBoxLayout()
        for button in self.example_buttons:
            cards.addWidget(button, 1)
        layout.addLayout(cards)
        layout.addSpacing(8)
        layout.addLayout(self._recent)
        layout.addStretch(3)
        outer = QHBoxLayout(self)
        outer.addStretch()
        outer.addWidget(column, 100)
        outer.addStretch()

    def showEvent(self, event: QShowEvent) -> None:
        while item := self._recent.takeAt(0):
            if widget := item.widget():
                widget.deleteLater()
        entries = recent_files()[:_RECENT_SHOWN]
        if entries:
            self._recent.addWidget(plain_label("Recent", "heading", wrap=False))
        for path, format in entries:
            name = self.fontMetrics().elidedText(
                PurePath(path).name, Qt.TextElideMode.ElideMiddle, _WIDTH // (_RECENT_SHOWN + 1)
            )
            button = link_button(name.replace("&", "&&"), path)
            button.clicked.connect(lambda _=False, p=path, f=format: self.recent_chosen.emit(p, f))
            self._recent.addWidget(button)
        self._recent.addStretch()

    def _drop_area(self) -> QFrame:
        area = QFrame()
        area.setProperty("role", "drop")
        layout = QVBoxLayout(area)
        layout.setContentsMargins(20, 36, 20, 28)
        layout.setSpacing(8)
        layout.addWidget(_centred("Drop files or folders here", "title"))
        layout.addWidget(_centred("MIDI, FASTA, text, or a saved workspace", "muted"))
        layout.addSpacing(8)
        for button in (self.open_button, self.folder_button):
            layout.addWidget(button, alignment=Qt.AlignmentFlag.AlignHCenter)
        return area

    def _card(self, number: int, example: Example) -> QPushButton:
        card = QPushButton()
        card.setProperty("role", "card")
        card.setAccessibleName(example.title)
        card.setCursor(Qt.CursorShape.PointingHandCursor)
        card.setMinimumHeight(5 * self.fontMetrics().height() + 14)
        layout = QVBoxLayout(card)
        layout.setContentsMargins(14, 12, 14, 8)
        layout.addWidget(plain_label(example.title, "heading"))
        layout.addWidget(plain_label(example.description, "muted"))
        layout.addStretch()
        card.clicked.connect(lambda: self.example_chosen.emit(number))
        return card


def _heading() -> QHBoxLayout:
    icon = QLabel()
    icon.setPixmap(QIcon(resource("icon.svg")).pixmap(56))
    words = QVBoxLayout()
    words.setSpacing(0)
    words.addWidget(plain_label("VMM Workbench", "figure"))
    line = "See what is predictable and what is surprising in music, proteins and text."
    words.addWidget(plain_label(line, "muted"))
    row = QHBoxLayout()
    row.setSpacing(14)
    row.addWidget(icon)
    row.addLayout(words, 1)
    return row


def _centred(text: str, role: Role) -> QLabel:
    label = plain_label(text, role)
    label.setAlignment(Qt.AlignmentFlag.AlignCenter)
    return label
