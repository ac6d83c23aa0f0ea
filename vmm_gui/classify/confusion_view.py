"""The confusion matrix, its most confused pairs, and the items in a cell."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QStandardItem
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QSplitter,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from vmm_core.evaluation.classification import metrics
from vmm_core.evaluation.classification.items import noun
from vmm_gui.classify.columns import Column, class_column, text_column
from vmm_gui.classify.matrix_painter import Matrix
from vmm_gui.classify.matrix_widget import ZOOM_STEP, MatrixWidget
from vmm_gui.classify.shown import Shown
from vmm_gui.classify.table import ColumnTable
from vmm_gui.classify.wording import class_noun, short
from vmm_gui.state import AppState
from vmm_gui.widgets.text import ElidedLabel, plain_label, tooltip

_SHORT_NAME = 10


class ConfusionView(QSplitter):
    row_chosen = Signal(int, int)
    """The group of the item that was picked, and its row in that group's results."""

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
        self.pairs_title = plain_label(role="heading")
        self.pairs = ColumnTable(state, "Most confused pairs")
        self.cell_title = plain_label(role="heading")
        self.members = ColumnTable(state, "Members of the cell")
        self.addWidget(self._matrix_side())
        self.addWidget(self._list_side())
        self.setChildrenCollapsible(False)
        self.setHandleWidth(1)
        self.setSizes([435, 300])
        self.scale.currentIndexChanged.connect(self._draw_matrix)
        self.matrix.pointed.connect(self._describe)
        self.matrix.picked.connect(self._list_members)
        self.pairs.chosen.connect(lambda entry: self.matrix.select(self._pairs[entry][:2]))
        self.pairs.opened.connect(self._enter_members)
        self.matrix.entered.connect(self._enter_members)
        self.members.chosen.connect(self._choose)

    def display(self, shown: Shown) -> None:
        self._shown = shown
        self._pairs = metrics.most_confused(metrics.confusion(shown.problem, shown.outcome))
        self._list_pairs(shown.problem.classes)
        self.pairs_title.setText("Most confused" if self._pairs else "No mistakes")
        self._draw_matrix()
        self.matrix.select(self.matrix.selected or (self._pairs[0][:2] if self._pairs else (0, 0)))

    def _matrix_side(self) -> QWidget:
        side, tools = QWidget(), QHBoxLayout()
        tools.setSpacing(3)
        tools.addWidget(self.scale)
        tools.addSpacing(4)
        tools.addWidget(self.readout, 1)
        for text, name, factor in (
            ("−", "Zoom out (−)", 1 / ZOOM_STEP),
            ("+", "Zoom in (+, or the wheel; drag to pan)", ZOOM_STEP),
            ("Fit", "Show the whole matrix (0)", 0),
        ):
            button = QToolButton()
            button.setText(text)
            button.setToolTip(name)
            button.setAccessibleName(name)
            button.setMinimumWidth(24)
            button.clicked.connect(lambda _, factor=factor: self.matrix.zoom(factor))
            tools.addWidget(button)
        layout = QVBoxLayout(side)
        layout.setContentsMargins(12, 0, 6, 6)
        layout.setSpacing(4)
        layout.addLayout(tools)
        layout.addWidget(self.matrix, 1)
        return side

    def _list_side(self) -> QWidget:
        side = QWidget()
        layout = QVBoxLayout(side)
        layout.setContentsMargins(6, 4, 12, 6)
        layout.setSpacing(4)
        layout.addWidget(self.pairs_title)
        layout.addWidget(self.pairs, 1)
        layout.addWidget(self.cell_title)
        layout.addWidget(self.members, 1)
        return side

    def _list_pairs(self, classes: Sequence[str]) -> None:
        """Long names stand one above the other."""
        true, predicted, items, share = np.array(self._pairs).reshape(-1, 4).T
        names = [
            class_column("True", classes, true.astype(int)),
            class_column("Taken for", classes, predicted.astype(int)),
        ]
        if stacked := max(map(len, classes)) > _SHORT_NAME:
            texts = [f"{classes[pair.true]}\n→ {classes[pair.predicted]}" for pair in self._pairs]
            names = [text_column("True → taken for", texts)]
        self.pairs.set_lines(2 if stacked else 1)
        figures = (
            Column("Count", items, "{:,.0f}"),
            Column("Share", share, "{:.0%}", "Of the true class."),
        )
        self.pairs.show_columns([*names, *figures], stretch=range(len(names)))

    def _draw_matrix(self) -> None:
        if shown := self._shown:
            counts = metrics.confusion(shown.problem, shown.outcome)
            as_shares, name = self.scale.currentIndex() == 1, class_noun(shown.dataset)
            self.matrix.show_matrix(Matrix(shown.problem.classes, counts, as_shares, name))

    def _describe(self) -> None:
        matrix, cell = self.matrix.matrix, self.matrix.hovered or self.matrix.selected
        if matrix and cell:
            true, predicted = (matrix.classes[index] for index in cell)
            items, total, share = matrix.counts[cell], matrix.totals[cell[0]], matrix.shares[cell]
            verdict = "right" if true == predicted else f"taken for {predicted}"
            text = f"{items:,} of {total:,} in {true} {verdict} ({share:.0%})"
            self.readout.setText(text)
            self.matrix.setToolTip(tooltip(text) if self.matrix.hovered else "")

    def _list_members(self, true: int, predicted: int) -> None:
        assert self._shown is not None
        problem, outcome, kind = self._shown.problem, self._shown.outcome, self._shown.dataset.kind
        self._rows, leads = metrics.cell_rows(problem, outcome, true, predicted)
        items = [problem.item(row) for row in self._rows.tolist()]
        verdict = "right" if true == predicted else f"taken for {short(problem.classes[predicted])}"
        self.cell_title.setText(f"{len(items):,} of {short(problem.classes[true])} {verdict}")
        self._mark_pair(true, predicted)

        def describe(cell: QStandardItem, entry: int, column: int) -> None:
            cell.setToolTip(tooltip(items[entry].header))

        rival = "runner-up" if true == predicted else "true class"
        columns = [
            text_column(f"Click a {noun(kind, 1)}", [item.name for item in items]),
            Column("Lead (bits)", leads, "{:,.1f}", f"By how much the winner beat the {rival}."),
        ]
        self.members.show_columns(columns, styler=describe)

    def _mark_pair(self, true: int, predicted: int) -> None:
        cells = [pair[:2] for pair in self._pairs]
        with QSignalBlocker(self.pairs):
            self.pairs.choose(cells.index((true, predicted)) if (true, predicted) in cells else -1)

    def _enter_members(self) -> None:
        self.members.selectRow(0)
        self.members.setFocus()

    def _choose(self, entry: int) -> None:
        assert self._shown is not None
        self.row_chosen.emit(self._shown.group, int(self._rows[entry]))
