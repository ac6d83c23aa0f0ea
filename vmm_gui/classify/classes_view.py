"""The first tab: the form, and a preview of the classes that it makes."""

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QPixmap
from PySide6.QtWidgets import QTableWidgetItem, QVBoxLayout, QWidget

from vmm_core.errors import SettingError, VMMError
from vmm_core.evaluation.classification.dataset import Dataset
from vmm_core.evaluation.classification.items import noun
from vmm_gui.classify.design_form import DesignForm
from vmm_gui.classify.request import Plan, Request, current_request
from vmm_gui.classify.table import Column, ColumnTable, class_column, text_column
from vmm_gui.classify.wording import describe_dataset, plural
from vmm_gui.state import AppState
from vmm_gui.widgets.text import plain_label, set_role

_BAR = 220


class ClassesView(QWidget):
    """`plan` is what the form now asks for. It is None while that is unknown or impossible."""

    previewed = Signal()

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self.plan: Plan | None = None
        self.form = DesignForm(state)
        self.headline = plain_label(role="heading")
        self.account = plain_label()
        self.account.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.table = ColumnTable("Classes and their sizes")
        self._state = state
        self._request: Request | None = None
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 12, 12, 10)
        layout.addWidget(self.form)
        layout.addSpacing(6)
        layout.addWidget(self.headline)
        layout.addWidget(self.account)
        layout.addWidget(self.table, 1)
        state.theme_changed.connect(self._draw_table)

    def preview(self) -> None:
        """Work out the classes in the background, unless the choices are as they were."""
        try:
            request = current_request(self._state)
        except SettingError as error:
            self._request = None
            self._refuse(error)
            return
        if request == self._request:
            return
        self._request = request
        self.headline.setText("Reading the labels…")

        def show(outcome: Plan | Exception) -> None:
            if request is self._request:
                self._refuse(outcome) if isinstance(outcome, Exception) else self._show(outcome)

        self._state.jobs.start(
            "Reading the labels",
            lambda _: request.plan(),
            show,
            on_error=show,
            key="classify/preview",
            quiet=True,
        )

    def _refuse(self, error: Exception) -> None:
        self._show(None, str(error))
        if not isinstance(error, VMMError):
            self._state.jobs.failed.emit(error)

    def _show(self, plan: Plan | None, problem: str = "") -> None:
        self.plan, dataset = plan, plan and plan.dataset
        self.headline.setText(describe_dataset(dataset) if dataset else "Nothing to classify yet")
        self.account.setText("\n".join(dataset.report()) if dataset else problem)
        set_role(self.account, "muted" if dataset else "warning")
        self.form.show_detected(dataset)
        self._draw_table()
        self.previewed.emit()

    def _draw_table(self) -> None:
        if self.plan is None:
            self.table.show_columns([text_column("Class", [])])
            return
        dataset = self.plan.dataset
        columns = _columns(dataset)
        sizes = np.asarray(columns[1].values)
        colour = QColor(self._state.theme.accent)

        def add_bar(cell: QTableWidgetItem, entry: int, column: int) -> None:
            if column == len(columns):
                bar = QPixmap(max(1, round(_BAR * sizes[entry] / sizes.max())), 10)
                bar.fill(colour)
                cell.setData(Qt.ItemDataRole.DecorationRole, bar)

        bars = Column("", sizes, "", numeric=False)
        self.table.show_columns([*columns, bars], styler=add_bar, stretch=[-1])


def _columns(dataset: Dataset) -> list[Column]:
    problems = dataset.problems
    names = [name for problem in problems for name in problem.classes]
    trained, tested = (np.concatenate([p.sizes(t) for p in problems]) for t in (False, True))
    columns = [class_column("Class", names, np.arange(len(names)))]
    if dataset.mode == "test":
        return [
            *columns,
            Column("To learn from", trained, "{:,}"),
            Column("To test", tested, "{:,}"),
        ]
    columns.append(Column(noun(dataset.kind).capitalize(), trained + tested, "{:,}"))
    if dataset.design.split != "random":
        title = plural(dataset.design.split).capitalize()
        columns.append(Column(title, np.concatenate([p.family_counts() for p in problems])))
    return columns
