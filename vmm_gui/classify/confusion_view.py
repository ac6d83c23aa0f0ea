"""The confusion matrix, its most confused pairs, and the items in a cell."""

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QSplitter,
    QTableWidgetItem,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from vmm_core.evaluation.classification import metrics
from vmm_core.evaluation.classification.items import noun
from vmm_gui.classify.matrix_painter import Matrix
from vmm_gui.classify.matrix_widget import ZOOM_STEP, MatrixWidget
from vmm_gui.classify.shown import Shown
from vmm_gui.classify.table import Column, ColumnTable, class_column, text_column
from vmm_gui.classify.wording import MARGIN
from vmm_gui.state import AppState
from vmm_gui.widgets.text import ElidedLabel, count, plain_label, tooltip


class ConfusionView(QSplitter):
    row_chosen = Signal(int)
    """The row, in the results, of the item that was picked."""

    def __init__(self, state: AppState) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._shown: Shown | None = None
        self._pairs: list[metrics.Confused] = []
        self._rows = np.empty(0, np.int64)
        self.matrix = MatrixWidget(state)
        self.scale = QComboBox()
        self.scale.addItems(["Counts", "Shares"])
        self.scale.setAccessibleName("Counts or shares")
        self.scale.setToolTip(
            tooltip("Show each cell as a count, or as a share of its true class.")
        )
        self.readout = ElidedLabel(role="muted")
        self.pairs = ColumnTable("Most confused pairs")
        self.cell_title = ElidedLabel(role="heading")
        self.members = ColumnTable("Members of the cell")
        self.addWidget(self._matrix_side())
        self.addWidget(self._list_side())
        self.setChildrenCollapsible(False)
        self.setStretchFactor(0, 1)
        self.setSizes([450, 260])
        self.scale.currentIndexChanged.connect(self._draw_matrix)
        self.matrix.pointed.connect(self._describe)
        self.matrix.picked.connect(self._list_members)
        self.pairs.chosen.connect(lambda entry: self.matrix.select(self._pairs[entry][:2]))
        self.members.chosen.connect(lambda entry: self.row_chosen.emit(int(self._rows[entry])))

    def display(self, shown: Shown) -> None:
        self._shown = shown
        self._pairs = metrics.most_confused(metrics.confusion(shown.problem, shown.outcome))
        true, predicted, items, share = np.array(self._pairs).reshape(-1, 4).T
        self.pairs.show_columns(
            [
                class_column("True", shown.problem.classes, true.astype(int)),
                class_column("Taken for", shown.problem.classes, predicted.astype(int)),
                Column("Count", items, "{:,.0f}"),
                Column("Share", share, "{:.0%}", "Of the true class."),
            ],
            stretch=(0, 1),
        )
        self._draw_matrix()
        self.matrix.select(self.matrix.selected or (self._pairs[0][:2] if self._pairs else (0, 0)))

    def _matrix_side(self) -> QWidget:
        side, tools = QWidget(), QHBoxLayout()
        tools.setSpacing(3)
        tools.addWidget(self.scale)
        tools.addStretch()
        for text, name, factor in (
            ("−", "Zoom out (−)", 1 / ZOOM_STEP),
            ("+", "Zoom in (+, or the wheel; drag to pan)", ZOOM_STEP),
            ("Fit", "Show the whole matrix (0)", 0),
        ):
            button = QToolButton()
            button.setText(text)
            button.setToolTip(name)
            button.setAccessibleName(name)
            button.setMinimumWidth(28)
            button.clicked.connect(lambda _, factor=factor: self.matrix.zoom(factor))
            tools.addWidget(button)
        layout = QVBoxLayout(side)
        layout.setContentsMargins(12, 0, 3, 4)
        layout.setSpacing(4)
        layout.addLayout(tools)
        layout.addWidget(self.matrix, 1)
        layout.addWidget(self.readout)
        return side

    def _list_side(self) -> QWidget:
        side = QWidget()
        layout = QVBoxLayout(side)
        layout.setContentsMargins(3, 4, 12, 6)
        layout.setSpacing(4)
        layout.addWidget(plain_label("Most confused", "heading"))
        layout.addWidget(self.pairs, 1)
        layout.addWidget(self.cell_title)
        layout.addWidget(self.members, 1)
        return side

    def _draw_matrix(self) -> None:
        if shown := self._shown:
            counts = metrics.confusion(shown.problem, shown.outcome)
            self.matrix.show_matrix(
                Matrix(shown.problem.classes, counts, self.scale.currentIndex() == 1)
            )

    def _describe(self) -> None:
        matrix, cell = self.matrix.matrix, self.matrix.hovered or self.matrix.selected
        if matrix and cell:
            true, predicted = (matrix.classes[index] for index in cell)
            items, total = matrix.counts[cell], matrix.counts[cell[0]].sum()
            verdict = "classified right" if true == predicted else f"taken for {predicted}"
            text = f"{items:,} of {total:,} in {true} {verdict} ({items / max(total, 1):.0%})"
            self.readout.setText(text)
            self.matrix.setToolTip(tooltip(text) if self.matrix.hovered else "")

    def _list_members(self, true: int, predicted: int) -> None:
        assert self._shown is not None
        problem, outcome, kind = self._shown.problem, self._shown.outcome, self._shown.dataset.kind
        self._rows = metrics.cell_rows(problem, outcome, true, predicted)
        items = [problem.item(row) for row in self._rows.tolist()]
        verdict = "right" if true == predicted else f"as {problem.classes[predicted]}"
        members = count(len(items), noun(kind, 1))
        self.cell_title.setText(f"{members} of {problem.classes[true]} {verdict}")

        def describe(cell: QTableWidgetItem, entry: int, column: int) -> None:
            cell.setToolTip(tooltip(f"{items[entry].header}\nClick to plot its loss."))

        columns = [
            text_column("Click one to see why", [item.name for item in items]),
            Column("Margin", outcome.margins[self._rows], "{:,.1f}", MARGIN),
        ]
        self.members.show_columns(columns, styler=describe)
