"""Precision, recall and F1 for each class."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from vmm_core.evaluation.classification.items import noun
from vmm_core.evaluation.classification.listing import class_place, list_classes
from vmm_gui.classify.columns import Column, bar_column, class_column
from vmm_gui.classify.shown import Shown
from vmm_gui.classify.table import ColumnTable
from vmm_gui.classify.wording import class_noun
from vmm_gui.state import AppState
from vmm_gui.widgets.text import plain_label

_HINT = "Click a heading to sort. Double-click a row to find it in the confusion matrix."


class ClassScoresView(QWidget):
    opened = Signal(int, int)
    """A group, and the label of a class within it."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._shown: Shown | None = None
        self.table = ColumnTable(state, "Precision, recall and F1 of each class")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 0, 12, 6)
        layout.addWidget(self.table, 1)
        layout.addWidget(plain_label(_HINT, "muted"))
        self.table.opened.connect(self._open)

    def display(self, shown: Shown) -> None:
        self._shown, dataset = shown, shown.dataset
        scores, taken_for = list_classes(dataset, shown.run)
        classes = dataset.classes
        columns = [
            class_column(class_noun(dataset).capitalize(), classes, np.arange(len(classes))),
            Column(noun(dataset.kind).capitalize(), scores.tested, "{:,}", "Its tested members."),
            Column("Predicted", scores.predicted, "{:,}", "How often it was named."),
            Column("Precision", scores.precision, "{:.3f}", "The share of those that was right."),
            Column("Recall", scores.recall, "{:.3f}", "The share of its members that was found."),
            Column("F1", scores.f1, "{:.3f}", "The harmonic mean of precision and recall."),
            bar_column(scores.f1, 1),
            class_column("Most taken for", classes, taken_for),
        ]
        self.table.show_columns(columns, stretch=[-1])

    def _open(self, entry: int) -> None:
        assert self._shown is not None
        self.opened.emit(*class_place(self._shown.dataset, entry))
