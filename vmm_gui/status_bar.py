"""Progress, time left and Cancel; notices; and the way to the import report."""

import time

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QStatusBar, QWidget

from vmm_core.models.registry import model_class
from vmm_gui.jobs import Job
from vmm_gui.library.report import report_caption
from vmm_gui.state import AppState
from vmm_gui.warmer import Warmer
from vmm_gui.widgets.panel import link_button
from vmm_gui.widgets.text import ElidedLabel, plain_label, tooltip

_STEPS = 1000
_NOTICE_MS = 10_000


def time_left(elapsed: float, fraction: float | None) -> str:
    """
    >>> time_left(10, 0.25), time_left(60, 0.2), time_left(0.3, 0.5)
    ('about 30 s left', 'about 4 min left', '')
    """
    if not fraction or elapsed < 1:
        return ""
    seconds = max(1.0, elapsed * (1 - fraction) / fraction)
    if seconds < 90:
        return f"about {seconds:.0f} s left"
    minutes = seconds / 60
    return f"about {minutes:.0f} min left" if minutes < 120 else f"about {minutes / 60:.1f} h left"


class StatusBar(QStatusBar):
    """Of several jobs it shows the newest, and Cancel stops that one."""

    def __init__(self, state: AppState, warmer: Warmer) -> None:
        super().__init__(sizeGripEnabled=False)
        self._state, self._warmer = state, warmer
        self._noticed = 0.0
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress")
        self.bar.setFixedWidth(150)
        self.activity = ElidedLabel()
        self.cancel_button = link_button("Cancel", "Stop this work (Esc)")
        self.cancel_button.clicked.connect(self.cancel)
        self.notice = ElidedLabel(role="muted")
        self.compiling = plain_label(role="muted", wrap=False)
        self.compiling.setToolTip(
            tooltip(
                "Each algorithm is compiled for this computer once, which takes some seconds. "
                "Later starts load it at once. You can go on working meanwhile."
            )
        )
        self.report_button = link_button("", "What was repaired, skipped or guessed (Ctrl+I)")
        row = QWidget()
        row.setMinimumHeight(self.cancel_button.sizeHint().height() + 4)
        layout = QHBoxLayout(row)
        layout.setContentsMargins(8, 0, 6, 0)
        layout.setSpacing(10)
        for widget in (self.bar, self.cancel_button, self.activity):
            layout.addWidget(widget)
        layout.addWidget(self.notice, 1)
        layout.addWidget(self.compiling)
        layout.addWidget(self.report_button)
        self.addPermanentWidget(row, 1)

        self._poll = QTimer(self, interval=100)
        self._poll.timeout.connect(self._show_progress)
        self._fade = QTimer(self, interval=_NOTICE_MS, singleShot=True)
        self._fade.timeout.connect(self.notice.clear)
        state.jobs.changed.connect(self._follow_jobs)
        state.library_changed.connect(self._show_report)
        state.notified.connect(self._show_notice)
        warmer.changed.connect(self._show_compiling)
        self._show_progress()
        self._show_report()

    def cancel(self) -> None:
        if job := self._job():
            self._state.jobs.cancel(job)
            self._state.notify(f"Cancelled: {job.title}")

    def _job(self) -> Job | None:
        return next(reversed(self._state.jobs.foreground), None)

    def _follow_jobs(self) -> None:
        """A job that ends before the first poll never makes the bar flicker."""
        if not self._job():
            self._poll.stop()
            self._show_progress()
        elif not self._poll.isActive():
            self._poll.start()

    def _show_progress(self) -> None:
        job = self._job()
        if job and job.started > self._noticed:
            self.notice.clear()
        for widget in (self.bar, self.activity, self.cancel_button):
            widget.setVisible(job is not None)
        if job:
            fraction = job.progress.fraction
            self.bar.setRange(0, _STEPS if fraction else 0)
            self.bar.setValue(int((fraction or 0) * _STEPS))
            left = time_left(time.monotonic() - job.started, fraction)
            title, step = job.title, job.progress.message
            overlap = title.startswith(step) or step.startswith(title)
            parts = (max(title, step, key=len), left) if overlap else (title, step, left)
            self.activity.setText("  ·  ".join(filter(None, parts)))

    def _show_notice(self, text: str, failure: bool) -> None:
        self.notice.setText("" if failure else text)
        self._noticed = time.monotonic()
        self._fade.start()

    def _show_compiling(self) -> None:
        name = self._warmer.current
        title = model_class(name).title if name else ""
        if self._warmer.compiling:
            self.compiling.setText(f"Compiling {title or 'the algorithm'} (first use only)…")
        else:
            self.compiling.setText(title and f"Preparing {title}…")

    def _show_report(self) -> None:
        self.report_button.setText(report_caption(self._state))
        self.report_button.setVisible(bool(self._state.documents or self._state.failures))
