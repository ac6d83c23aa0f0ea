"""The result in figures and words, above the Run button."""

import math
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout, QWidget

from vmm_core.evaluation.scores import ScoreRun, SequenceScore, average
from vmm_gui.scoring.results import selected_scores
from vmm_gui.scoring.runner import Runner
from vmm_gui.widgets.panel import link_button
from vmm_gui.widgets.text import ElidedLabel, count, plain_label, set_role, tooltip
from vmm_gui.widgets.tuning_plot import winner_text
from vmm_gui.wording import PART_NAMES, describe_model, describe_training


class Summary(QWidget):
    """It speaks of the selected sequences, as far as the latest run covers them."""

    def __init__(self, runner: Runner) -> None:
        super().__init__()
        self._runner, self._state = runner, runner.state
        self.status = plain_label()
        self.mean = plain_label(role="figure", wrap=False)
        self.mean.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        unit = plain_label("bits per symbol", "muted", wrap=False)
        unit.setContentsMargins(0, 0, 0, 4)
        unit.setToolTip(tooltip("The mean log-loss. Lower is more predictable; F1 explains it."))
        self.subject = ElidedLabel()
        self.whole = ElidedLabel()
        self.made_by = plain_label(role="muted")
        self.tuned = plain_label()
        self.tuning_button = link_button("Show the tuning plot")
        figure = QHBoxLayout()
        figure.setSpacing(6)
        figure.addWidget(self.mean)
        figure.addWidget(unit, 1, Qt.AlignmentFlag.AlignBottom)
        self.figures = QWidget()
        rows = QVBoxLayout(self.figures)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setSpacing(2)
        rows.addLayout(figure)
        for widget in (self.subject, self.whole, self.made_by, self.tuned, self.tuning_button):
            rows.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self.figures)
        layout.addWidget(self.status)
        self._scores: list[SequenceScore] = []
        self._run: ScoreRun | None = None
        self._state.results_changed.connect(self._follow_run)
        self._state.selection_changed.connect(self._show_figures)
        runner.changed.connect(self._show_status)
        self._show_figures()

    def _follow_run(self) -> None:
        if self._state.run is not self._run:
            self._show_figures()
        self._show_status()

    def _show_figures(self) -> None:
        run = self._run = self._state.run
        scores = self._scores = selected_scores(self._state)
        good = [score for score in scores if score.scored]
        self.figures.setVisible(bool(good))
        if run is None or not good:
            return
        mean = average(good)
        self.mean.setText(f"{mean.mean:.3f}")
        self.mean.setToolTip(f"{mean.pooled:.4f} over all symbols, where long sequences weigh more")
        self.subject.setText(good[0].sequence.name if len(good) == 1 else _mean_of(good))
        _put(self.whole, _whole_text(run, scores))
        self.made_by.setText(f"{_settings_text(good[0])}\n{describe_training(run.request)}")
        _put(self.tuned, _tuned_text(good))
        self.tuning_button.setVisible(bool(self.tuned.text()))

    def _show_status(self) -> None:
        runner, skipped = self._runner, [score for score in self._scores if score.error]
        problem = runner.failure
        if not problem and skipped and not self._state.stale:
            share = f"{len(skipped):,} of {len(self._scores):,} not scored. " * (
                len(self._scores) > 1
            )
            problem = f"{share}{skipped[0].error}"
        advice = ""
        if runner.running:
            problem, advice = "", "" if self._scores else "Working…"
        elif obstacle := runner.obstacle:
            advice = obstacle
        elif self._scores and self._state.stale:
            problem = problem or "The settings have changed since this result. Press Run to update."
        elif len(self._scores) < len(self._state.selection):
            covered = f"This covers {len(self._scores):,} of the selection. " * bool(self._scores)
            advice = f"{covered}Press Run to score {count(len(self._state.selection), 'sequence')}."
        _put(self.status, problem or advice)
        set_role(self.status, "warning" if problem else "muted")


def _put(label: QLabel, text: str) -> None:
    label.setText(text)
    label.setVisible(bool(text))


def _noun(scores: Sequence[SequenceScore]) -> str:
    kinds = {score.sequence.document.kind for score in scores}
    return PART_NAMES[kinds.pop()] if len(kinds) == 1 else "sequence"


def _mean_of(scores: Sequence[SequenceScore]) -> str:
    return f"Mean of {count(len(scores), _noun(scores))}, SEM {average(scores).sem:.3f}"


def _whole_text(run: ScoreRun, shown: Sequence[SequenceScore]) -> str:
    """The mean of the piece or file, while a single sequence of it is shown."""
    document = shown[0].sequence.document
    if len(shown) > 1:
        return ""
    fellows = [score for score in run.scores if score.sequence.document is document]
    mean = average(fellows)
    if math.isnan(mean.sem):
        return ""
    whole = "The piece" if document.kind == "midi" else "The file"
    name = whole if len(fellows) == len(document.parts) else count(mean.sequences, _noun(fellows))
    return f"{name}: {mean.mean:.3f} ± {mean.sem:.3f}"


def _settings_text(score: SequenceScore) -> str:
    """Settings that tuning chose are left to `_tuned_text`."""
    searched = score.spec.searched("prediction") if score.stretches[0].fit.tuning else {}
    settings = score.stretches[0].fit.settings
    fixed = {name: value for name, value in settings.items() if len(searched.get(name, ())) < 2}
    return describe_model(score.spec.algorithm, fixed)


def _tuned_text(scores: Sequence[SequenceScore]) -> str:
    tunings = [s.fit.tuning for score in scores[:200] for s in score.stretches if s.fit.tuning]
    if not tunings:
        return ""
    first = tunings[0]
    if len(scores) > 200 or any(tuning.chosen != first.chosen for tuning in tunings):
        return "Tuning chose the settings of each model apart."
    return f"Tuning chose {winner_text(first.candidates, first.best, scores[0].spec.algorithm)}."
