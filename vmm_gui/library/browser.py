"""The library's table with its filter."""

from PySide6.QtWidgets import QLineEdit, QVBoxLayout, QWidget

from vmm_gui.library.table import LibraryTable
from vmm_gui.state import AppState
from vmm_gui.widgets.panel import rule
from vmm_gui.widgets.text import ElidedLabel, count


class Browser(QWidget):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self.filter = QLineEdit(placeholderText="Filter by name or header", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter")
        self.table = LibraryTable(state)
        self.tally = ElidedLabel(role="muted")
        self.tally.setContentsMargins(10, 5, 8, 5)
        top = QVBoxLayout()
        top.setContentsMargins(8, 6, 8, 2)
        top.addWidget(self.filter)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(top)
        layout.addWidget(self.table, 1)
        layout.addWidget(rule())
        layout.addWidget(self.tally)
        self.filter.textChanged.connect(self.table.library.set_filter)
        self.filter.returnPressed.connect(self._select_matches)
        self.table.library.modelReset.connect(self.show_tally)
        self.table.picked.connect(self.show_tally)
        self.show_tally()

    def show_tally(self) -> None:
        total = len(self._state.sequences)
        shown = sum(len(file.sequences) for file in self.table.library.files)
        text = count(total, "sequence") if shown == total else f"{shown:,} of {total:,} match"
        self.tally.setText(f"{text}, {len(self.table.chosen):,} selected")

    def _select_matches(self) -> None:
        self.table.setFocus()
        self.table.selectAll()
