"""The result in figures and words, above the Run button."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout, QWidget

from vmm_core.evaluation.scores import ScoreRun
from vmm_gui.scoring.figures import Figures, figures_of
from vmm_gui.scoring.runner import Runner
from vmm_gui.widgets.panel import link_button
from vmm_gui.widgets.text import ElidedLabel, count, plain_label, set_role, tooltip

_FEW = 1000
"""More scores than this are summed up in the background."""
_JOB = "summary"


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
        self._shown = Figures()
        self._run: ScoreRun | None = None
        self._state.results_changed.connect(self._follow_run)
        self._state.selection_changed.connect(self._work_out)
        runner.changed.connect(self._show_status)
        self._show(self._shown)

    def _follow_run(self) -> None:
        if self._state.run is not self._run:
            self._work_out()
        self._show_status()

    def _work_out(self) -> None:
        jobs, run, selection = self._state.jobs, self._state.run, self._state.selection
        self._run = run
        if run and len(run.scores) > _FEW:
            jobs.start(
                "Averaging", lambda _: figures_of(run, selection), self._show, key=_JOB, quiet=True
            )
        else:
            jobs.cancel_key(_JOB)
            self._show(figures_of(run, selection))

    def _show(self, figures: Figures) -> None:
        self._shown = figures
        self.figures.setVisible(bool(figures.mean))
        self.mean.setText(figures.mean)
        self.mean.setToolTip(figures.pooled)
        self.subject.setText(figures.subject)
        self.made_by.setText(figures.made_by)
        _put(self.whole, figures.whole)
        _put(self.tuned, figures.tuned)
        self.tuning_button.setVisible(bool(figures.tuned))
        self._show_status()

    def _show_status(self) -> None:
        runner, stale, covered = self._runner, self._state.stale, self._shown.covered
        selected = len(self._state.selection)
        problem, advice = runner.failure or ("" if stale else self._shown.skipped), ""
        if runner.running:
            problem, advice = "", "" if covered else "Working…"
        elif obstacle := runner.obstacle:
            advice = obstacle
        elif covered and stale:
            problem = problem or "The settings have changed since this result. Press Run to update."
        elif covered < selected:
            share = f"This covers {covered:,} of the selection. " * bool(covered)
            advice = f"{share}Press Run to score {count(selected, 'sequence')}."
        _put(self.status, problem or advice)
        set_role(self.status, "warning" if problem else "body")


def _put(label: QLabel, text: str) -> None:
    label.setText(text)
    label.setVisible(bool(text))
