"""The strip that tells of a failure without blocking the window."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout

from vmm_gui.state import AppState
from vmm_gui.widgets.panel import link_button
from vmm_gui.widgets.text import plain_label

_LONGEST = 600


class Banner(QFrame):
    """It stays until it is dismissed, or until the user opens or runs something else."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self.setProperty("role", "banner")
        self.message = plain_label()
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.message.setMinimumWidth(1)
        self.dismiss_button = link_button("Dismiss")
        self.dismiss_button.clicked.connect(self.hide)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(12, 6, 8, 6)
        layout.addWidget(self.message, 1)
        layout.addWidget(self.dismiss_button)
        state.notified.connect(self._show)
        self.hide()

    def _show(self, text: str, failure: bool) -> None:
        if failure:
            self.message.setText(text if len(text) <= _LONGEST else text[:_LONGEST] + "…")
            self.show()
