"""The algorithms side by side, as in the paper's Tables 6 and 7."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QStandardItem
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from vmm_core.evaluation.classification.items import noun
from vmm_core.evaluation.classification.metrics import Summary, winners
from vmm_core.evaluation.classification.result import Classification, Run
from vmm_gui.classify import wording
from vmm_gui.classify.columns import Column, text_column
from vmm_gui.classify.table import ColumnTable
from vmm_gui.state import AppState
from vmm_gui.style import mix
from vmm_gui.widgets.text import plain_label, set_role, tooltip


class Measure(NamedTuple):
    title: str
    field: str
    help: str
    spread: str = ""
    show: str = "{:.3f}"

    def text(self, row: Summary | None, sign: str = " ± ") -> str:
        if row is None:
            return "failed" if self.field == "error" else ""
        spread = getattr(row, self.spread) if self.spread else math.nan
        value = self.show.format(getattr(row, self.field))
        return value if math.isnan(spread) else f"{value}{sign}{spread:.3f}"


MEASURES = (
    Measure("Error", "error", "The share that was classified wrong, ± its standard error.", "sem"),
    Measure(
        "Balanced accuracy",
        "balanced_accuracy",
        "The share that was right, with small classes counting as much as large ones.",
    ),
    Measure("Top-5 accuracy", "top5_accuracy", "How often the true class was among the best five."),
    Measure(
        "Own-class loss",
        "own_loss",
        "Bits per symbol under the true class's model, ± the standard error.",
        "own_loss_sem",
    ),
    Measure("Time", "seconds", "Seconds for tuning, training and testing.", show="{:.1f} s"),
)
_SIZES = 2
"""The rows above the algorithms in the table of groups."""


class SummaryView(QScrollArea):
    """One table has every measure for each algorithm; the other has one measure for each group."""

    opened = Signal(object, int)
    """A run, and the index of a group."""

    def __init__(self, state: AppState) -> None:
        super().__init__(widgetResizable=True)
        self._state = state
        self._result: Classification | None = None
        self._summaries: Mapping[Run, Sequence[Summary]] = {}
        self.headline = plain_label(role="heading")
        self.remarks = plain_label(role="muted")
        self.settings = plain_label(role="muted")
        self.failures = plain_label(role="warning")
        self.overall = ColumnTable(state, "Each algorithm over all groups", whole=True)
        self.by_group = ColumnTable(state, "Each SCOP class", whole=True)
        self.by_group.setSelectionBehavior(ColumnTable.SelectionBehavior.SelectItems)
        self.measure = QComboBox()
        self.measure.setAccessibleName("Measure")
        self.measure.addItems([measure.title for measure in MEASURES])
        self._meaning = plain_label(role="muted")
        self._groups = QWidget()
        self._lay_out()
        self.measure.currentIndexChanged.connect(self._draw_groups)
        self.overall.opened.connect(lambda entry, _: self._open(entry, 0))
        self.by_group.opened.connect(lambda entry, column: self._open(entry - _SIZES, column - 1))

    def show_result(
        self, result: Classification | None, summaries: Mapping[Run, Sequence[Summary]]
    ) -> None:
        """`summaries` holds the rows of each run that finished, unless the items are new."""
        self._result, self._summaries = result, summaries
        if result is None:
            return
        failures = [f"{r.spec.model.title} failed: {r.failure}" for r in result.runs if r.failure]
        self.failures.setText("\n".join(failures))
        self.failures.setVisible(bool(failures))
        for widget in (self.headline, self.remarks, self.overall, self.settings):
            widget.setVisible(bool(summaries))
        self._groups.setVisible(bool(summaries) and len(result.dataset.problems) > 1)
        if best := best_run(summaries):
            total = summaries[best][-1]
            self.headline.setText(wording.describe_outcome(result.dataset, best, total))
            set_role(self.headline, "heading" if total.error < total.baseline_error else "warning")
            self.remarks.setText(wording.describe_caveats(result.dataset))
            self.settings.setText(wording.describe_models(result.dataset, summaries))
            self._draw_overall(result, total)
            self._draw_groups()

    def _lay_out(self) -> None:
        row = QHBoxLayout()
        row.addWidget(plain_label("By SCOP class", "heading", wrap=False))
        row.addWidget(self.measure)
        row.addWidget(self._meaning, 1)
        groups = QVBoxLayout(self._groups)
        groups.setContentsMargins(0, 8, 0, 0)
        groups.addLayout(row)
        groups.addWidget(self.by_group)
        content = QWidget()
        layout = QVBoxLayout(content)
        layout.setContentsMargins(12, 2, 12, 8)
        for widget in (self.headline, self.remarks, self.overall, self.settings, self.failures):
            layout.addWidget(widget)
        layout.addWidget(self._groups)
        layout.addStretch(1)
        self.setWidget(content)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def _draw_overall(self, result: Classification, total: Summary) -> None:
        runs, rows = result.runs, self._rows(result, -1)
        columns = [text_column("Algorithm", [*(run.spec.model.title for run in runs), "Baseline"])]
        for measure in MEASURES:
            texts = [*map(measure.text, rows), _baseline(measure, total)]
            columns.append(Column(measure.title.replace(" ", "\n"), texts, help=measure.help))

        def style(cell: QStandardItem, entry: int, column: int) -> None:
            best = column > 0 and entry in winners(rows, MEASURES[column - 1].field)
            self._style(cell, rows, entry, best, column > 0)

        self.overall.show_columns(columns, styler=style, stretch=range(len(columns)))

    def _draw_groups(self) -> None:
        if self._result is None or not self._summaries:
            return
        measure, result = MEASURES[self.measure.currentIndex()], self._result
        groups = next(iter(self._summaries.values()))
        rows = [self._rows(result, group) for group in range(len(groups))]
        sizes = (wording.classes_noun(result.dataset), noun(result.dataset.kind))
        names = [*map(str.capitalize, sizes), *(run.spec.model.title for run in result.runs)]
        columns = [text_column("", names + ["Baseline"] * (measure.field == "error"))]
        for group, figures in zip(groups, rows, strict=True):
            texts = [f"{group.classes:,}", f"{group.sequences:,}"]
            texts += [*(measure.text(row, "\n±") for row in figures), _baseline(measure, group)]
            title = wording.group_heading(group.group)
            columns.append(Column(title, texts, help=wording.group_title(group.group)))

        def style(cell: QStandardItem, entry: int, column: int) -> None:
            best = column > 0 and entry - _SIZES in winners(rows[column - 1], measure.field)
            self._style(cell, rows[0], entry - _SIZES, best, column > 0)

        self._meaning.setText(measure.help)
        self.by_group.show_columns(columns, styler=style, stretch=range(len(columns)))

    def _rows(self, result: Classification, group: int) -> list[Summary | None]:
        return [None if run.failure else self._summaries[run][group] for run in result.runs]

    def _style(
        self, cell: QStandardItem, rows: Sequence[Summary | None], run: int, best: bool, opens: bool
    ) -> None:
        theme = self._state.theme
        if not 0 <= run < len(rows):
            cell.setForeground(QColor(theme.muted))
        elif rows[run] is None:
            cell.setForeground(QColor(theme.warning))
        elif opens:
            cell.setToolTip(tooltip("The best. " * best + "Double-click for the confusion matrix."))
        if best:
            font = self.font()
            font.setBold(True)
            cell.setFont(font)
            cell.setBackground(QColor(mix(theme.plot, theme.series[2], 0.2)))

    def _open(self, run: int, group: int) -> None:
        result = self._result
        if result and 0 <= run < len(result.runs) and not result.runs[run].failure:
            self.opened.emit(result.runs[run], max(group, 0) % len(result.dataset.problems))


def best_run(summaries: Mapping[Run, Sequence[Summary]]) -> Run | None:
    return min(summaries, key=lambda run: summaries[run][-1].error, default=None)


def _baseline(measure: Measure, row: Summary) -> str:
    return measure.show.format(row.baseline_error) if measure.field == "error" else ""
