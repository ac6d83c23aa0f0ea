"""The first tab: the form, and a preview of the classes that it makes."""

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from vmm_core.errors import SettingError, VMMError
from vmm_core.evaluation.classification.dataset import Dataset
from vmm_core.evaluation.classification.items import noun
from vmm_gui.classify.columns import Column, bar_column, class_column, text_column
from vmm_gui.classify.design_form import DesignForm
from vmm_gui.classify.request import Plan, Request, current_request
from vmm_gui.classify.table import ColumnTable
from vmm_gui.classify.wording import class_noun, describe_dataset, plural
from vmm_gui.state import AppState
from vmm_gui.widgets.text import plain_label, set_role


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
        self.table = ColumnTable(state, "Classes and their sizes")
        self._state = state
        self._request: Request | None = None
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 12, 12, 10)
        layout.addWidget(self.form)
        layout.addSpacing(6)
        layout.addWidget(self.headline)
        layout.addWidget(self.account)
        layout.addWidget(self.table, 1)
        layout.addStretch()

    def preview(self, *, afresh: bool = False) -> None:
        """Work out the classes in the background, unless the choices are as they were."""
        try:
            request = current_request(self._state)
        except SettingError as error:
            self._request = None
            self._refuse(error)
            return
        if request == self._request and not afresh:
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
        self.table.setVisible(dataset is not None)
        if dataset:
            self.table.show_columns(_columns(dataset), stretch=[-1])
        self.previewed.emit()


def _columns(dataset: Dataset) -> list[Column]:
    problems, names = dataset.problems, dataset.classes
    trained, tested = (np.concatenate([p.sizes(t) for p in problems]) for t in (False, True))
    columns = [class_column(class_noun(dataset).capitalize(), names, np.arange(len(names)))]
    sizes = tested if dataset.mode == "cross-validation" else trained
    if dataset.mode == "test":
        columns += [Column("To test", tested, "{:,}"), Column("To learn from", trained, "{:,}")]
    else:
        if dataset.design.split != "random":
            title = plural(dataset.design.split).capitalize()
            columns.append(Column(title, np.concatenate([p.family_counts() for p in problems])))
        columns.append(Column(noun(dataset.kind).capitalize(), sizes, "{:,}"))
    examples = [item.header for problem in problems for item in problem.first_members()]
    return [*columns, bar_column(sizes, int(sizes.max())), text_column("For example", examples)]
