"""The algorithms side by side, as in the paper's Tables 6 and 7."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QTableWidgetItem, QVBoxLayout, QWidget

from vmm_core.evaluation.classification.items import noun
from vmm_core.evaluation.classification.metrics import Summary
from vmm_core.evaluation.classification.result import Classification, Run
from vmm_core.models.settings import format_settings
from vmm_gui.classify.table import Column, ColumnTable, text_column
from vmm_gui.classify.wording import classes_noun, group_title
from vmm_gui.state import AppState
from vmm_gui.style import mix
from vmm_gui.widgets.text import plain_label


class Measure(NamedTuple):
    title: str
    field: str
    help: str
    spread: str = ""
    higher_wins: bool = False
    show: str = "{:.3f}"

    def text(self, row: Summary | None) -> str:
        if row is None:
            return "failed"
        spread = getattr(row, self.spread) if self.spread else math.nan
        value = self.show.format(getattr(row, self.field))
        return value if math.isnan(spread) else f"{value} ± {spread:.3f}"


MEASURES = (
    Measure("Error", "error", "The share put in a wrong class, ± its standard error.", "sem"),
    Measure(
        "Balanced accuracy",
        "balanced_accuracy",
        "The share that is right, with each class counting equally.",
        higher_wins=True,
    ),
    Measure(
        "Top-5 accuracy",
        "top5_accuracy",
        "How often the true class is among the best five.",
        higher_wins=True,
    ),
    Measure(
        "Own-class loss",
        "own_loss",
        "Bits per symbol under the true class's model, ± the standard error.",
        "own_loss_sem",
    ),
    Measure("Time", "seconds", "Seconds for training, tuning and testing.", show="{:.1f} s"),
)
_BASELINE = "The error of always naming the largest class."


class SummaryView(QWidget):
    """One table has every measure for each algorithm; the other has one measure for each group."""

    opened = Signal(object, int)
    """A run, and the index of a group."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._result: Classification | None = None
        self._summaries: Mapping[Run, Sequence[Summary]] = {}
        self.overall = ColumnTable("Each algorithm over all groups", sortable=False)
        self.by_group = ColumnTable("Each group", sortable=False)
        self.measure = QComboBox()
        self.measure.setAccessibleName("Measure")
        self.measure.addItems([measure.title for measure in MEASURES])
        self.baseline = plain_label(role="muted")
        self._meaning = plain_label(role="muted")
        self._groups = QWidget()
        row = QHBoxLayout()
        row.addWidget(plain_label("By SCOP class", "heading", wrap=False))
        row.addWidget(self.measure)
        row.addWidget(self._meaning, 1)
        groups = QVBoxLayout(self._groups)
        groups.setContentsMargins(0, 10, 0, 0)
        groups.addLayout(row)
        groups.addWidget(self.by_group)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 4, 12, 10)
        layout.addWidget(self.overall, 100)
        layout.addWidget(self.baseline)
        layout.addWidget(self._groups, 100)
        layout.addStretch(1)
        self.measure.currentIndexChanged.connect(self._draw)
        self.overall.opened.connect(lambda entry, _: self._open(entry, 0))
        self.by_group.opened.connect(self._open_cell)
        state.theme_changed.connect(self._draw)

    def show_result(
        self, result: Classification | None, summaries: Mapping[Run, Sequence[Summary]]
    ) -> None:
        """`summaries` holds the rows of each run that finished."""
        self._result, self._summaries = result, summaries
        self._draw()

    def _draw(self) -> None:
        if self._result is None:
            return
        first = next(iter(self._summaries.values()), ())
        self._draw_overall(self._result.runs)
        self._groups.setVisible(len(first) > 2)
        self.baseline.setVisible(bool(first))
        if first:
            self.baseline.setText(
                f"Always naming the largest class has an error of {first[-1].baseline_error:.3f}. "
                "The best is marked; double-click a figure to see its confusion matrix."
            )
            self._draw_groups(self._result, first)
        for table in (self.overall, self.by_group):
            scrolling = table.horizontalScrollBar().sizeHint().height()
            table.setMaximumHeight(table.height_for_all() + scrolling)
        self._groups.setMaximumHeight(self.by_group.maximumHeight() + 50)

    def _draw_overall(self, runs: Sequence[Run]) -> None:
        rows = [self._row(run, -1) for run in runs]
        columns = [
            text_column("Algorithm", [run.spec.model.title for run in runs]),
            *(
                Column(m.title.replace(" ", "\n"), list(map(m.text, rows)), help=m.help)
                for m in MEASURES
            ),
            text_column("Settings", list(map(_settings, runs, rows))),
        ]

        def style(cell: QTableWidgetItem, entry: int, column: int) -> None:
            if rows[entry] is None:
                cell.setForeground(QColor(self._state.theme.warning))
            elif 1 <= column <= len(MEASURES) and entry in _winners(MEASURES[column - 1], rows):
                self._mark(cell)

        self.overall.show_columns(columns, styler=style, stretch=[-1])

    def _draw_groups(self, result: Classification, first: Sequence[Summary]) -> None:
        measure, dataset = MEASURES[self.measure.currentIndex()], result.dataset
        self._meaning.setText(measure.help)
        grid = [[self._row(run, group) for run in result.runs] for group in range(len(first))]
        columns = [
            text_column("SCOP class", [group_title(row.group) for row in first]),
            Column(classes_noun(dataset).capitalize(), [row.classes for row in first]),
            Column(noun(dataset.kind).capitalize(), [row.sequences for row in first], "{:,}"),
            *(
                Column(run.spec.model.title, [measure.text(rows[number]) for rows in grid])
                for number, run in enumerate(result.runs)
            ),
        ]
        if measure.field == "error":
            errors = [row.baseline_error for row in first]
            columns.append(Column("Baseline", errors, "{:.3f}", _BASELINE))

        def style(cell: QTableWidgetItem, entry: int, column: int) -> None:
            if column - 3 in _winners(measure, grid[entry]):
                self._mark(cell)

        self.by_group.show_columns(
            [*columns, text_column("", [""] * len(first))], None, style, [-1]
        )

    def _row(self, run: Run, group: int) -> Summary | None:
        return self._summaries[run][group] if run in self._summaries else None

    def _mark(self, cell: QTableWidgetItem) -> None:
        font, theme = self.font(), self._state.theme
        font.setBold(True)
        cell.setFont(font)
        cell.setBackground(QColor(mix(theme.plot, theme.accent, 0.16)))

    def _open_cell(self, entry: int, column: int) -> None:
        if self._result is not None:
            run = min(max(column - 3, 0), len(self._result.runs) - 1)
            self._open(run, entry % len(self._result.dataset.problems))

    def _open(self, run: int, group: int) -> None:
        if self._result is not None and not self._result.runs[run].failure:
            self.opened.emit(self._result.runs[run], group)


def _winners(measure: Measure, rows: Sequence[Summary | None]) -> list[int]:
    """The best of two or more, with any that tie."""
    values = np.array([math.nan if row is None else getattr(row, measure.field) for row in rows])
    if np.count_nonzero(~np.isnan(values)) < 2:
        return []
    best = np.nanmax(values) if measure.higher_wins else np.nanmin(values)
    return list(np.flatnonzero(values == best).tolist())


def _settings(run: Run, row: Summary | None) -> str:
    if row is None:
        return run.failure
    return ("tuned, mostly " if len(run.grid) > 1 else "") + format_settings(row.settings)
