"""Choosing sequences of the library in a dialog."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from vmm_gui.library.browser import Browser
from vmm_gui.state import AppState
from vmm_gui.widgets.text import plain_label


class TrainingPicker(QDialog):
    """OK makes the chosen sequences the training data."""

    def __init__(self, parent: QWidget, state: AppState) -> None:
        super().__init__(parent)
        self.setWindowTitle("Train on")
        self.resize(520, 520)
        self.browser = Browser(state)
        self.browser.table.choose(state.training)
        self.browser.show_tally()
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        advice = (
            "Select the files or sequences to learn from. Hold Ctrl or Shift to select several."
        )
        layout.addWidget(plain_label(advice))
        layout.addWidget(self.browser, 1)
        layout.addWidget(buttons)
        self.accepted.connect(lambda: state.set_training(self.browser.table.chosen))
        self.finished.connect(self.deleteLater)
