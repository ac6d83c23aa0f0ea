"""The Compare page."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QStackedLayout, QVBoxLayout, QWidget

from vmm_core.evaluation.comparison import Comparison, Row, compare
from vmm_core.evaluation.scores import ScoreRequest
from vmm_core.export.command import score_command
from vmm_core.export.comparison import comparison_table
from vmm_core.export.csv_file import CLIPBOARD, csv_text
from vmm_core.export.scores import summary_table
from vmm_core.progress import Progress
from vmm_gui.compare.panel import ComparePanel
from vmm_gui.compare.table import ComparisonTable
from vmm_gui.page import Page
from vmm_gui.state import AppState
from vmm_gui.widgets.actions import make_action
from vmm_gui.widgets.dialogs import export_csv
from vmm_gui.widgets.panel import link_button, rule
from vmm_gui.widgets.text import ElidedLabel, count, plain_label
from vmm_gui.wording import describe_model, describe_training, left_out

_LEGEND = (
    "★ winner    ☆ runner-up    ± SEM    ! some not scored    "
    "Lower is better. Double-click a cell for its plot."
)
_STALE = "The settings have changed since this table was made. Press Compare to update it."


class ComparePage(Page):
    plot_requested = Signal(object, object)
    """A `ScoreRequest` for one algorithm, and the sequences of it to show."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self.panel = self.settings = ComparePanel(state)
        self.table = ComparisonTable(state)
        self.caption = ElidedLabel()
        self.stale_note = ElidedLabel(_STALE, "warning")
        self.stale_note.setContentsMargins(10, 0, 8, 4)
        self.stale_note.hide()
        self.detail = plain_label()
        self.detail.setMinimumWidth(1)
        self.detailed = QCheckBox("Each sequence")
        self.detailed.setChecked(True)
        self.detailed.setToolTip("List the channels or records below each file")
        self.copy_button = link_button("Copy", "Copy the table, to paste into a spreadsheet")
        self.export_button = link_button("Export…", "Save the table as CSV")
        self._views = QStackedLayout(self)
        self._views.addWidget(_invitation())
        self._views.addWidget(self._result_view())

        copy = make_action(self, "&Copy the selected rows", self._copy_selected, "Ctrl+C")
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.view_actions = [
            make_action(self, "Open the cell's &plot", self.table.open_current),
            make_action(
                self, "&Sort by the cell's column", self.table.sort_by_current, "Ctrl+Down"
            ),
        ]
        self.export_actions = [
            make_action(self, "The &table as CSV…", self._export_table, "Ctrl+E"),
            make_action(self, "Every &score with its settings as CSV…", self._export_scores),
            make_action(self, "C&opy the table", self._copy_all),
        ]
        self.table.addActions([*self.view_actions, copy])
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.table.opened.connect(self._open)
        self.table.selectionModel().currentChanged.connect(self._show_detail)
        self.detailed.toggled.connect(self.table.rows.set_detailed)
        self.copy_button.clicked.connect(self._copy_all)
        self.export_button.clicked.connect(self._export_table)
        self.settings.staleness_changed.connect(self.stale_note.setVisible)
        state.comparison_changed.connect(self._tabulate)
        self._show(None)

    def command(self) -> str | None:
        return score_command(self.state.comparison.request) if self.state.comparison else None

    def _result_view(self) -> QWidget:
        top = QHBoxLayout()
        top.setContentsMargins(10, 6, 8, 6)
        top.setSpacing(8)
        top.addWidget(self.caption, 1)
        for widget in (self.detailed, self.copy_button, self.export_button):
            top.addWidget(widget)
        bottom = QVBoxLayout()
        bottom.setContentsMargins(10, 5, 8, 5)
        bottom.setSpacing(2)
        bottom.addWidget(self.detail)
        bottom.addWidget(ElidedLabel(_LEGEND, "muted"))
        view = QWidget()
        layout = QVBoxLayout(view)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(top)
        layout.addWidget(self.stale_note)
        layout.addWidget(self.table, 1)
        layout.addWidget(rule())
        layout.addLayout(bottom)
        return view

    def _tabulate(self) -> None:
        run = self.state.comparison

        def work(_: Progress) -> Comparison | None:
            return compare(run) if run else None

        self.state.jobs.start("Averaging", work, self._show, key="tabulate", quiet=True)

    def _show(self, comparison: Comparison | None) -> None:
        self.table.show_comparison(comparison)
        self._views.setCurrentIndex(comparison is not None)
        for action in (*self.view_actions, *self.export_actions):
            action.setEnabled(comparison is not None)
        if comparison:
            self.caption.setText(_caption(comparison.request))
            self.detailed.setVisible(any(file.members for file in comparison.files))
        self._show_detail()

    def _show_detail(self) -> None:
        index = self.table.currentIndex()
        self.detail.setText(self.table.rows.describe(index) if index.isValid() else "")
        self.detail.setVisible(index.isValid())

    def _open(self, number: int, column: int) -> None:
        comparison, row = self.table.rows.comparison, self.table.rows.rows[number]
        if comparison and row.cells[column].scored:
            self.plot_requested.emit(comparison.request_for(row, column), row.sequences)

    def _copy_all(self) -> None:
        self._copy(self.table.rows.rows)

    def _copy_selected(self) -> None:
        rows = self.table.rows.rows
        self._copy([rows[number] for number in self.table.selected_rows()] or rows)

    def _copy(self, rows: list[Row]) -> None:
        def done(text: str) -> None:
            QGuiApplication.clipboard().setText(text)
            self.state.notify(f"Copied {count(len(rows), 'row')}")

        if comparison := self.table.rows.comparison:
            table = comparison_table(comparison, rows)
            dialect = CLIPBOARD._replace(decimal_mark=self.state.dialect.decimal_mark)
            self.state.jobs.start("Copying", lambda _: csv_text(table, dialect), done, key="copy")

    def _export_table(self) -> None:
        if comparison := self.table.rows.comparison:
            table = comparison_table(comparison, self.table.rows.rows)
            export_csv(self, self.state, "comparison", lambda: table)

    def _export_scores(self) -> None:
        if run := self.state.comparison:
            note = left_out(run.scores)
            export_csv(self, self.state, "scores", lambda: summary_table(run.scores), note)


def _caption(request: ScoreRequest) -> str:
    changed = [describe_model(s.algorithm, s.settings) for s in request.specs if s.settings]
    parts = [describe_training(request), "tuned" if request.specs[0].tune else "", *changed]
    if not any(parts[1:]):
        parts.append("default settings")
    if encoding := next((s.encoding for s in request.sequences if s.encoding), None):
        name = "the paper’s" if encoding.name == "paper" else encoding.name
        parts.append(f"{name} encoding{', melody only' * encoding.melody}")
    return "  ·  ".join(filter(None, parts))


def _invitation() -> QWidget:
    view = QWidget()
    layout = QVBoxLayout(view)
    layout.setContentsMargins(60, 0, 60, 40)
    layout.addStretch()
    advice = (
        "Select files or sequences in the library, tick the algorithms, and press Compare.\n"
        "The table gives the mean loss of each, and marks the winner of every row."
    )
    for label in (
        plain_label("Which algorithm predicts best?", "title"),
        plain_label(advice, "muted"),
    ):
        label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout.addWidget(label)
    layout.addStretch()
    return view
