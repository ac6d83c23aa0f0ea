"""Every tested item, with its best classes and its margin."""

import numpy as np
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QLineEdit,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from vmm_core.evaluation.classification.items import noun
from vmm_gui.classify.shown import Shown
from vmm_gui.classify.table import Column, ColumnTable, class_column, text_column
from vmm_gui.classify.wording import MARGIN
from vmm_gui.state import AppState
from vmm_gui.widgets.text import plain_label, tooltip


class PredictionsView(QWidget):
    """The entries of `table` are rows of the results."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._shown: Shown | None = None
        self._headers: list[str] = []
        self.filter = QLineEdit(placeholderText="Filter by name or class", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter by name or class")
        self.mistakes = QCheckBox("Mistakes only")
        self.table = ColumnTable("Predictions")
        self._tally = plain_label(role="muted", wrap=False)
        top = QHBoxLayout()
        top.addWidget(self.filter, 1)
        top.addWidget(self.mistakes)
        top.addWidget(self._tally)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 0, 12, 6)
        layout.addLayout(top)
        layout.addWidget(self.table, 1)
        self.filter.textChanged.connect(self._draw)
        self.mistakes.toggled.connect(self._draw)
        state.theme_changed.connect(self._draw)

    def display(self, shown: Shown) -> None:
        self._shown = shown
        self._headers = [shown.problem.items[i].header for i in shown.problem.tested.tolist()]
        self.mistakes.setVisible(shown.dataset.mode != "new")
        self._draw()

    def _draw(self) -> None:
        if self._shown is None:
            return
        problem, outcome = self._shown.problem, self._shown.outcome
        labelled = self._shown.dataset.mode != "new"
        wrong = (outcome.predicted != problem.truth) & labelled
        kept = wrong.copy() if labelled and self.mistakes.isChecked() else np.ones(len(wrong), bool)
        if text := self.filter.text().strip().casefold():
            named = [i for i, name in enumerate(problem.classes) if text in name.casefold()]
            in_header = np.array([text in header.casefold() for header in self._headers])
            kept &= in_header | np.isin(outcome.predicted, named) | np.isin(problem.truth, named)
        columns = [
            text_column(noun(self._shown.dataset.kind, 1).capitalize(), self._headers),
            *([class_column("True", problem.classes, problem.truth)] if labelled else []),
            class_column("Predicted", problem.classes, outcome.predicted),
            Column("Margin (bits)", outcome.margins, "{:,.1f}", MARGIN),
            *(
                class_column(title, problem.classes, labels)
                for title, labels in zip(("Runner-up", "Third"), outcome.ranked.T[1:], strict=False)
            ),
        ]

        def style(cell: QTableWidgetItem, row: int, column: int) -> None:
            if column == 0:
                cell.setToolTip(tooltip(f"{self._headers[row]}\n{problem.item(row).file}"))
            elif column == 2 and wrong[row]:
                cell.setText(f"✗ {cell.text()}")
                cell.setForeground(QColor(self._state.theme.warning))

        self.table.show_columns(columns, np.flatnonzero(kept), style)
        self._tally.setText(f"{len(self.table.entries):,} of {len(kept):,}; click one to see why")
