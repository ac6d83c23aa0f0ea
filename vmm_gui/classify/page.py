"""The Classify page: it runs what the form and the panel ask for, and shows the result."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QPushButton, QVBoxLayout

from vmm_core.errors import SettingError
from vmm_core.evaluation.classification.metrics import Summary, summarize
from vmm_core.evaluation.classification.result import Classification, Run
from vmm_core.evaluation.classification.run import classify
from vmm_core.export.classify_command import classify_command
from vmm_core.progress import Progress
from vmm_gui.choices import best_algorithm
from vmm_gui.classify.actions import ClassifyActions
from vmm_gui.classify.request import SAVED, current_request
from vmm_gui.classify.result_tabs import ResultTabs
from vmm_gui.page import Page
from vmm_gui.state import AppState
from vmm_gui.widgets.algorithm_list import AlgorithmList
from vmm_gui.widgets.panel import RunPanel, link_button
from vmm_gui.widgets.text import plain_label
from vmm_gui.wording import describe_model


class ClassifyPage(Page):
    wanted = Signal()

    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self.tabs = ResultTabs(state)
        self.commands = ClassifyActions(state, self.tabs, self._come_forward)
        self.export_actions = self.commands.exports
        self.model_actions = [self.commands.save, self.commands.apply]
        self.file_actions = self.commands.downloads
        self.openers = {".vmmc": self.commands.use_classifier}
        self.algorithms = AlgorithmList(state, "classify", "classification", self._suggest)
        self.saved_note = plain_label(role="muted")
        self.stale_note = plain_label("The settings have changed since this result.", "warning")
        self.panel = panel = RunPanel("Classify")
        panel.add_section("Algorithms", self.saved_note, self.algorithms)
        panel.add_section("Keep a classifier", *map(_link, self.model_actions))
        panel.footer.addWidget(self.stale_note)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.tabs)

        panel.run_button.clicked.connect(self.run)
        for signal in (state.library_changed, state.selection_changed, state.options_changed):
            signal.connect(self._preview)
        for signal in (self.tabs.classes.previewed, self.algorithms.changed):
            signal.connect(self._update_notes)
        state.classification_changed.connect(self._take_result)
        self._take_result()

    def command(self) -> str | None:
        return classify_command(self.tabs.result) if self.tabs.result else None

    def run(self) -> None:
        """Classify in the background. Any earlier result stays until the new one is there."""
        self.tabs.classes.form.commit()
        saved = self.state.option(SAVED, "")
        if not saved and not self.algorithms.commit():
            return
        specs = self.algorithms.specs()
        try:
            request = current_request(self.state)
            if not specs and not saved:
                raise SettingError("Tick at least one algorithm.")
        except SettingError as error:
            self.state.notify(str(error), failure=True)
            return

        self.tabs.classes.preview(afresh=True)  # A table of labels may have been edited.

        def work(progress: Progress) -> Classification:
            dataset, saved_spec = request.plan()
            return classify(dataset, [saved_spec] if saved_spec else specs, None, progress)

        self.state.jobs.start("Classifying", work, self.state.set_classification, key="classify")

    def showEvent(self, event: QShowEvent) -> None:
        self._preview()

    def _suggest(self) -> list[str]:
        """On music the best predictors are far slower than PPM-C, and classify no better."""
        sequence = next(iter(self.state.selection or self.state.sequences), None)
        return [
            "ppm-c"
            if sequence is not None and sequence.kind == "midi"
            else best_algorithm(self.state)
        ]

    def _come_forward(self) -> None:
        self.tabs.bring(self.tabs.classes)
        self.wanted.emit()

    def _preview(self) -> None:
        if self.isVisible():
            self.tabs.classes.preview()

    def _take_result(self) -> None:
        result = self.state.classification
        assert result is None or isinstance(result, Classification)

        def work(_: Progress) -> dict[Run, list[Summary]]:
            assert result is not None
            return {run: summarize(result.dataset, run) for run in result.finished}

        def show(summaries: Mapping[Run, Sequence[Summary]]) -> None:
            if result is self.state.classification:
                self.tabs.show_result(result, summaries)
                self._update_notes()

        if result is None or result.dataset.mode == "new":
            show({})
        else:
            self.state.jobs.start("Summing up", work, show, key="classify/summary", quiet=True)

    def _update_notes(self) -> None:
        plan = self.tabs.classes.plan
        saved_spec = plan and plan.saved_spec
        self.algorithms.setVisible(not self.state.option(SAVED, ""))
        self.saved_note.setVisible(saved_spec is not None)
        if saved_spec:
            model = describe_model(saved_spec.algorithm, saved_spec.settings)
            self.saved_note.setText(f"The saved classifier uses {model}.")
        self.stale_note.setVisible(self._is_stale())

    def _is_stale(self) -> bool:
        plan, result = self.tabs.classes.plan, self.tabs.result
        if plan is None or result is None:
            return result is not None
        specs = (plan.saved_spec,) if plan.saved_spec else self.algorithms.specs()
        same_specs = specs == tuple(run.spec for run in result.runs)
        return not (same_specs and plan.dataset.same_experiment(result.dataset))


def _link(action: QAction) -> QPushButton:
    button = link_button(action.text())

    def follow() -> None:
        button.setText(action.text())
        button.setEnabled(action.isEnabled())

    action.changed.connect(follow)
    button.clicked.connect(action.trigger)
    follow()
    return button
