"""Every tested item, with its best classes and its margin."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QColor, QStandardItem
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from vmm_core.evaluation.classification.items import noun
from vmm_core.evaluation.classification.listing import Predictions, list_predictions
from vmm_gui.classify.columns import Column, class_column, text_column
from vmm_gui.classify.shown import Shown
from vmm_gui.classify.table import ColumnTable
from vmm_gui.state import AppState
from vmm_gui.widgets.text import plain_label, tooltip

_MARGIN = "The bits by which the best class beat the runner-up. A small margin is a close call."
_CAUTION = "Each gets a class even if it belongs to none. A margin of a few bits means little."


class PredictionsView(QWidget):
    row_chosen = Signal(int, int)
    """The group of the item that was picked, and its row in that group's results."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._listed: Predictions | None = None
        self.filter = QLineEdit(placeholderText="Filter by name or class", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter by name or class")
        self.mistakes = QCheckBox("Mistakes only")
        self.table = ColumnTable(state, "Predictions")
        self.tally = plain_label(role="muted", wrap=False)
        self._caution = plain_label(_CAUTION, "muted")
        top = QHBoxLayout()
        top.addWidget(self.filter, 1)
        top.addWidget(self.mistakes)
        top.addSpacing(10)
        top.addWidget(self.tally, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 0, 12, 6)
        layout.addLayout(top)
        layout.addWidget(self.table, 1)
        layout.addWidget(self._caution)
        self.filter.textChanged.connect(self._draw)
        self.mistakes.toggled.connect(self._draw)
        self.table.chosen.connect(self._choose)

    def display(self, shown: Shown) -> None:
        self._listed = list_predictions(shown.dataset, shown.run)
        self.mistakes.setVisible(shown.dataset.mode != "new")
        self._caution.setVisible(shown.dataset.mode == "new")
        self._draw()

    def _draw(self) -> None:
        if (listed := self._listed) is None:
            return
        classes, labelled = listed.dataset.classes, listed.dataset.mode != "new"
        also_ran = ("Runner-up", "Third")[: len(classes) - 1]
        columns = [
            text_column(noun(listed.dataset.kind, 1).capitalize(), listed.headers),
            *([class_column("True", classes, listed.truth)] if labelled else []),
            class_column("Predicted", classes, listed.ranked[:, 0]),
            Column("Margin (bits)", listed.margins, "{:,.1f}", _MARGIN),
            *(class_column(t, classes, listed.ranked[:, n]) for n, t in enumerate(also_ran, 1)),
        ]

        def style(cell: QStandardItem, entry: int, column: int) -> None:
            if column == 0:
                cell.setToolTip(tooltip(f"{listed.headers[entry]}\n{listed.items[entry].file}"))
            elif column == 2 and listed.wrong[entry]:
                cell.setText(f"✗ {cell.text()}")
                cell.setForeground(QColor(self._state.theme.warning))

        entries = listed.matching(self.filter.text(), labelled and self.mistakes.isChecked())
        self.table.show_columns(columns, entries, style)
        hint = "Click one to see why." if len(entries) else ""
        self.tally.setText(f"{len(entries):,} of {len(listed.items):,}. {hint}")

    def _choose(self, entry: int) -> None:
        assert self._listed is not None
        self.row_chosen.emit(*self._listed.place(entry))
