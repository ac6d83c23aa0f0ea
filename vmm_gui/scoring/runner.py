"""When the Predict page runs, and on what."""

from collections import deque

from PySide6.QtCore import QObject, QTimer, Signal

from vmm_core.encodings.sequence import CodedSequence
from vmm_core.errors import VMMError
from vmm_core.evaluation.scores import ScoreRequest, ScoreRun
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.models.registry import ALGORITHMS
from vmm_core.progress import Progress
from vmm_gui.choices import ModelChoices, best_algorithm
from vmm_gui.jobs import Job
from vmm_gui.preferences import recall_text, remember
from vmm_gui.scoring.pace import QUICK_SECONDS, Pace
from vmm_gui.scoring.requests import TrainingChoices, outdated, same_settings
from vmm_gui.scoring.results import score_in_detail
from vmm_gui.state import AppState, origin

_SLOW_RUNS_KEPT = 4


class Runner(QObject):
    """Runs when asked, and by itself after a change where that is quick.

    Slow runs are kept for a while, so going back to their settings brings them back at once.
    """

    changed = Signal()
    """`running`, `failure` or `obstacle`."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self.state = state
        self.models = ModelChoices(state, "predict", "prediction")
        self.training = TrainingChoices(state, "predict")
        self.automatic = recall_text("automatic") != "off"
        self.failure = ""
        """Why the last attempt gave no result."""
        self._in_front = True
        self._pace = Pace()
        self._slow: deque[ScoreRun] = deque(maxlen=_SLOW_RUNS_KEPT)
        self._job: Job | None = None
        self._asked: ScoreRequest | None = None
        self._unasked = False
        self._shown: ScoreRun | None = None
        # Several changes that come together lead to one run.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._react)
        for signal in (state.options_changed, state.selection_changed, state.library_changed):
            signal.connect(self._soon.start)
        state.library_changed.connect(self._forget_removed)
        state.results_changed.connect(self._follow_result)
        state.jobs.changed.connect(self.changed)

    @property
    def algorithm(self) -> str:
        chosen = self.state.option("predict/algorithm", "")
        return chosen if chosen in ALGORITHMS else best_algorithm(self.state)

    @property
    def spec(self) -> ModelSpec:
        return self.models.spec(self.algorithm)

    @property
    def running(self) -> bool:
        return self._job in self.state.jobs.jobs

    @property
    def obstacle(self) -> str | None:
        if self.training.name == "none" and not self.spec.settings.get("adaptive"):
            return f"{self.spec.model.title} cannot learn as it goes. Choose Kneser-Ney or PPM-C."
        return self.training.obstacle(self._to_run())

    def set_automatic(self, automatic: bool) -> None:
        self.automatic = automatic
        remember("automatic", "on" if automatic else "off")
        self._soon.start()

    def set_in_front(self, in_front: bool) -> None:
        """Nothing runs by itself while another page is shown."""
        self._in_front = in_front
        self._soon.start()

    def run(self) -> None:
        self._soon.stop()
        if not self.obstacle:
            self._start(self._request(self._to_run()))

    def show(self, request: ScoreRequest, selection: tuple[CodedSequence, ...]) -> None:
        """Take over the settings of a request for one algorithm, and run it."""
        self.state.set_option("predict/algorithm", request.specs[0].algorithm)
        self.training.adopt(request)
        self.models.adopt(request.specs[0])
        # The library may have encoded them in another way since.
        current = {origin(sequence): sequence for sequence in self.state.sequences}
        self.state.select(tuple(current.get(origin(s), s) for s in selection))
        self._soon.stop()
        self._mark_stale()
        self._start(request)

    def _request(self, sequences: tuple[CodedSequence, ...]) -> ScoreRequest:
        return self.training.request(sequences, (self.spec,))

    def _to_run(self) -> tuple[CodedSequence, ...]:
        """The selection; but one sequence of a cross-validation cannot do without the others."""
        return self._with_fellows() if self.training.name == "sequences" else self.state.selection

    def _with_fellows(self) -> tuple[CodedSequence, ...]:
        """All the sequences of the latest run, if the user is looking at one of them."""
        selection, run = self.state.selection, self.state.run
        if run is None or len(selection) != 1:
            return selection
        if selection[0] in run.request.sequences and self._all_loaded(run):
            return run.request.sequences
        origins = set(map(origin, run.request.sequences))
        if origin(selection[0]) not in origins:
            return selection
        return tuple(sequence for sequence in self.state.sequences if origin(sequence) in origins)

    def _all_loaded(self, run: ScoreRun) -> bool:
        """Whether the library still holds the run's sequences, as they were."""
        documents = self.state.documents
        if run.request.loaded is documents:
            return True
        return set(self.state.sequences).issuperset(run.request.sequences)

    def _react(self) -> None:
        wanted = self._request(self.state.selection)
        self.state.algorithms_wanted.emit([(wanted.saved or self).spec.algorithm])
        self._mark_stale()
        if not (self._asked and _answers(self._asked, wanted)):
            self.failure = ""
            if self._job and self._unasked:
                self.state.jobs.cancel(self._job)
            self._asked = self._asked if self.running else None
            if self._in_front and not self.running:
                self._catch_up(wanted)
        self.changed.emit()

    def _catch_up(self, wanted: ScoreRequest) -> None:
        """Bring the result in line with the choices, if that takes no time worth asking about."""
        for run in filter(None, (self.state.run, *self._slow)):
            if _answers(run.request, wanted):
                if run is not self.state.run:
                    self.state.set_run(run)
                return
        if self.automatic and not self.obstacle:
            for sequences in (self._with_fellows(), self._to_run()):
                if self._pace.is_quick(request := self._request(sequences)):
                    self._start(request, unasked=True)
                    return

    def _start(self, request: ScoreRequest, *, unasked: bool = False) -> None:
        self.failure, self._asked, self._unasked = "", request, unasked
        spec = request.saved.spec if request.saved else request.specs[0]

        def work(progress: Progress) -> ScoreRun:
            run = score_in_detail(request, progress)
            if any(score.scored for score in run.scores):
                self._pace.record(run)
            return run

        self._job = self.state.jobs.start(
            f"Running {spec.model.title}",
            work,
            self._finish,
            on_error=self._fail,
            key="predict",
        )
        self.changed.emit()

    def _finish(self, run: ScoreRun) -> None:
        """A run in which nothing could be scored leaves the last result standing."""
        if all(score.error for score in run.scores):
            first, others = run.scores[0], len(run.scores) - 1
            self.failure = first.error or ""
            if others:
                self.failure = f"Nothing could be scored. {first.sequence.name}: {first.error}"
            self.changed.emit()
            return
        if run.seconds > QUICK_SECONDS:
            self._slow.appendleft(run)
        self.state.set_run(run)

    def _fail(self, error: Exception) -> None:
        if isinstance(error, VMMError):
            self.failure = str(error)
            self.changed.emit()
        else:
            self.state.jobs.failed.emit(error)

    def _follow_result(self) -> None:
        """A result that has just arrived, also from a workspace, is not replaced unasked."""
        if self.state.run is not self._shown:
            self._shown, self._asked = self.state.run, None
            self._soon.stop()
            self._mark_stale()
            self.changed.emit()

    def _forget_removed(self) -> None:
        for run in list(self._slow):
            if run.request.sequences[0].document not in self.state.documents:
                self._slow.remove(run)

    def _mark_stale(self) -> None:
        if run := self.state.run:
            same = same_settings(run.request, self._request(()))
            self.state.set_stale(not same or outdated(run.request, self.state))


def _answers(made: ScoreRequest, wanted: ScoreRequest) -> bool:
    """Whether a result of `made` is what the user wants to see."""
    if not same_settings(made, wanted):
        return False
    one = len(wanted.sequences) == 1
    return wanted.sequences[0] in made.sequences if one else made.sequences == wanted.sequences
