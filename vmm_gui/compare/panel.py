"""The right-hand panel of the Compare page."""

from PySide6.QtCore import Signal

from vmm_core.evaluation.scores import ScoreRequest
from vmm_core.evaluation.scoring import score
from vmm_gui.choices import best_algorithm
from vmm_gui.scoring.requests import TrainingChoices, outdated, same_settings
from vmm_gui.scoring.training_form import TrainingForm
from vmm_gui.state import AppState
from vmm_gui.widgets.algorithm_list import AlgorithmList
from vmm_gui.widgets.panel import RunPanel
from vmm_gui.widgets.text import count, plain_label

_PAPERS_SIX = ("lz78", "lz-ms", "ppm-c", "bi-ctw", "de-ctw", "pst")


class ComparePanel(RunPanel):
    staleness_changed = Signal(bool)
    """Whether the settings differ from those that made the table."""

    def __init__(self, state: AppState) -> None:
        super().__init__("Compare")
        self._state = state
        self._training = TrainingChoices(state, "compare")
        self.algorithms = AlgorithmList(
            state, "compare", "prediction", lambda: (*_PAPERS_SIX, best_algorithm(state))
        )
        self.training = TrainingForm(self._training, saved_models=False)
        self.add_section("Algorithms", self.algorithms)
        self.add_section("Train on", self.training)
        self.status = plain_label(role="muted")
        self.footer.addWidget(self.status)
        self.run_button.clicked.connect(self._run)
        for signal in (
            state.options_changed,
            state.selection_changed,
            state.library_changed,
            state.comparison_changed,
        ):
            signal.connect(self._refresh)
        self._refresh()

    def _request(self) -> ScoreRequest:
        return self._training.request(self._state.selection, self.algorithms.specs())

    def _run(self) -> None:
        self.training.commit()
        if self.algorithms.commit():
            state, request = self._state, self._request()
            state.algorithms_wanted.emit(self.algorithms.ticked())
            state.jobs.start(
                f"Comparing {count(len(request.specs), 'algorithm')}",
                lambda progress: score(request, progress=progress),
                state.set_comparison,
                key="compare",
            )

    def _obstacle(self, request: ScoreRequest) -> str | None:
        if not request.specs:
            return "Tick the algorithms to compare."
        frozen = [spec.model.title for spec in request.specs if not spec.settings.get("adaptive")]
        if request.protocol.name == "none" and frozen:
            return f"Untick what cannot learn as it goes: {', '.join(frozen)}."
        return self._training.obstacle(request.sequences)

    def _refresh(self) -> None:
        request, made = self._request(), self._state.comparison
        obstacle = self._obstacle(request)
        text = obstacle or (
            f"{count(len(request.sequences), 'selected sequence')} by "
            f"{count(len(request.specs), 'algorithm')}"
        )
        stale = made is not None and (
            not same_settings(made.request, request) or outdated(made.request, self._state)
        )
        self.status.setText(text)
        self.staleness_changed.emit(stale)
        self.run_button.setEnabled(not obstacle)
