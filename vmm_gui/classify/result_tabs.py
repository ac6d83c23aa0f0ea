"""The page's tabs, and the choice of which algorithm and group the details are of."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QSplitter,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from vmm_core.evaluation.classification.metrics import Summary
from vmm_core.evaluation.classification.result import Classification, Run
from vmm_gui.classify.class_scores_view import ClassScoresView
from vmm_gui.classify.classes_view import ClassesView
from vmm_gui.classify.confusion_view import ConfusionView
from vmm_gui.classify.loss_view import LossView
from vmm_gui.classify.predictions_view import PredictionsView
from vmm_gui.classify.shown import Shown
from vmm_gui.classify.summary_view import SummaryView, best_run
from vmm_gui.classify.tuning_view import TuningView
from vmm_gui.classify.wording import describe_dataset, describe_files, group_title
from vmm_gui.state import AppState
from vmm_gui.style import mix
from vmm_gui.widgets.text import ElidedLabel

Detail = ConfusionView | ClassScoresView | PredictionsView | TuningView


class ResultTabs(QWidget):
    """A detail tab is filled when it comes to the front."""

    changed = Signal()
    """`result`, `shown`, or the tab in front."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self.result: Classification | None = None
        self._state = state
        self.classes = ClassesView(state)
        self.summary = SummaryView(state)
        self.confusion = ConfusionView(state)
        self.class_scores = ClassScoresView(state)
        self.predictions = PredictionsView(state)
        self.tuning = TuningView(state)
        self.loss = LossView(state)
        self.bar = QTabBar(expanding=False, drawBase=False)
        self.bar.setAccessibleName("Views of the classification")
        self.caption = ElidedLabel(role="muted")
        self.algorithm = QComboBox()
        self.group = QComboBox()
        self._stack = QStackedWidget()
        self._heading = QWidget()
        self._filled: dict[QWidget, Shown] = {}
        self._lay_out()
        self.bar.currentChanged.connect(self._refresh)
        self.algorithm.currentIndexChanged.connect(self._follow_algorithm)
        self.group.currentIndexChanged.connect(self.loss.clear)
        self.summary.opened.connect(self._open_matrix)
        self.class_scores.opened.connect(self._open_class)
        self.confusion.row_chosen.connect(self._explain)
        self.predictions.row_chosen.connect(self._explain)
        self.loss.changed.connect(self._refresh)
        self.confusion.matrix.picked.connect(self._follow_cell)
        state.theme_changed.connect(self._follow_theme)
        self._follow_theme()
        self.show_result(None, {})

    @property
    def shown(self) -> Shown | None:
        if self.result is None or not self.result.finished:
            return None
        run = self.result.finished[self.algorithm.currentIndex()]
        return Shown(self.result.dataset, run, self.group.currentIndex())

    def bring(self, view: QWidget) -> None:
        self.bar.setCurrentIndex(self._stack.indexOf(view))

    def fill(self, view: Detail) -> None:
        shown = self.shown
        if shown and view in (self.class_scores, self.predictions):
            shown = shown._replace(group=0)  # They list every group.
        if shown and self._filled.get(view) != shown:
            self._filled[view] = shown
            view.display(shown)

    def show_result(
        self, result: Classification | None, summaries: Mapping[Run, Sequence[Summary]]
    ) -> None:
        """Stay on the tab in front if it applies, so that a rerun changes only the figures."""
        front, self.result = self._stack.currentWidget() or self.classes, result
        runs = result.finished if result else ()
        groups = [group_title(p.group) for p in result.dataset.problems] if result else []
        best = best_run(summaries)
        _offer(self.algorithm, [r.spec.model.title for r in runs], runs.index(best) if best else 0)
        _offer(self.group, groups, 0)
        self._filled.clear()
        self.summary.show_result(result, summaries)
        if result:
            self.caption.setText(
                f"{describe_files(result.dataset)}: {describe_dataset(result.dataset)}"
            )
        offered: dict[QWidget, bool] = {
            self.summary: bool(summaries or (result and runs != result.runs)),
            self.confusion: bool(summaries),
            self.class_scores: bool(summaries),
            self.predictions: bool(runs),
            self.tuning: any(len(run.grid) > 1 for run in runs),
        }
        with QSignalBlocker(self.bar):
            for view, available in offered.items():
                self.bar.setTabEnabled(self._stack.indexOf(view), available)
            candidates = (front, self.summary, self.predictions)
            self.bring(next((view for view in candidates if offered.get(view)), self.classes))
        self.loss.clear()

    def _lay_out(self) -> None:
        for title, view in (
            ("Classes", self.classes),
            ("Summary", self.summary),
            ("Confusion matrix", self.confusion),
            ("Each class", self.class_scores),
            ("Predictions", self.predictions),
            ("Tuning", self.tuning),
        ):
            self.bar.addTab(title)
            self._stack.addWidget(view)
        row = QHBoxLayout(self._heading)
        row.setContentsMargins(12, 6, 12, 6)
        for combo, name in ((self.algorithm, "Algorithm shown"), (self.group, "SCOP class shown")):
            combo.setAccessibleName(name)
            combo.setToolTip(name)
            combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            row.addWidget(combo)
        row.addWidget(self.caption, 1)
        # A tab at the back must not keep the one in front from making room for the plot.
        self._stack.setMinimumHeight(230)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        splitter.addWidget(self._stack)
        splitter.addWidget(self.loss)
        splitter.setSizes([335, 245])
        tabs = QHBoxLayout()
        tabs.setContentsMargins(12, 0, 12, 0)
        tabs.addWidget(self.bar)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 7, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(tabs)
        layout.addWidget(self._heading)
        layout.addWidget(splitter, 1)

    def _refresh(self) -> None:
        self._stack.setCurrentIndex(self.bar.currentIndex())
        view = self._stack.currentWidget()
        detail = isinstance(view, Detail)
        self._heading.setVisible(view is not self.classes)
        self.algorithm.setVisible(detail)
        self.group.setVisible(view in (self.confusion, self.tuning) and self.group.count() > 1)
        lists_items = view in (self.confusion, self.predictions)
        self.loss.setVisible(lists_items and self.loss.explained is not None)
        if isinstance(view, Detail):
            self.fill(view)
        self.changed.emit()

    def _follow_theme(self) -> None:
        theme = self._state.theme
        self.bar.setStyleSheet(f"""
            QTabBar {{ outline: none; }}
            QTabBar::tab {{ padding: 3px 10px; margin-right: 3px; border-radius: 5px;
                border: 1px solid transparent; background: transparent; color: {theme.text}; }}
            QTabBar::tab:hover {{ background: {mix(theme.window, theme.text, 0.05)}; }}
            QTabBar::tab:selected {{ background: {mix(theme.window, theme.accent, 0.22)}; }}
            QTabBar::tab:selected:focus {{ border-color: {theme.accent}; }}
            QTabBar::tab:disabled {{ color: {mix(theme.muted, theme.window, 0.35)}; }}
        """)

    def _follow_algorithm(self) -> None:
        """The plot stays on its item, so that algorithms can be compared on it."""
        wanted = self.loss.wanted
        self._refresh()
        if wanted:
            self._explain(wanted[0].group, wanted[1])
            self.confusion.members.clearSelection()

    def _follow_cell(self) -> None:
        if self.loss.isVisible():
            self.confusion.members.selectRow(0)

    def _explain(self, group: int, row: int) -> None:
        if shown := self.shown:
            self.loss.display(shown._replace(group=group), row)

    def _open_matrix(self, run: Run, group: int) -> None:
        assert self.result is not None
        self.algorithm.setCurrentIndex(self.result.finished.index(run))
        self.group.setCurrentIndex(group)
        self.bring(self.confusion)
        self.confusion.matrix.setFocus()

    def _open_class(self, group: int, label: int) -> None:
        self.group.setCurrentIndex(group)
        self.bring(self.confusion)
        self.confusion.matrix.select((label, label))
        self.confusion.matrix.setFocus()


def _offer(combo: QComboBox, texts: Sequence[str], best: int) -> None:
    """Fill a list anew. Its choice stays if the list does, and is otherwise `best`."""
    if texts != [combo.itemText(number) for number in range(combo.count())]:
        with QSignalBlocker(combo):
            combo.clear()
            combo.addItems(texts)
            combo.setCurrentIndex(best)
