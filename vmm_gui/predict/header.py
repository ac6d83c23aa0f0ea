"""The title of what is shown, the run that made it, and the runs that are kept beside it."""

from collections.abc import Sequence

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QMenu, QVBoxLayout, QWidget

from vmm_core.evaluation.inspection.results import run_title
from vmm_core.evaluation.scores import ScoreRun
from vmm_gui.predict.controls import action_button, menu_button
from vmm_gui.state import AppState
from vmm_gui.widgets.actions import make_action
from vmm_gui.widgets.panel import link_button
from vmm_gui.widgets.text import ElidedLabel, Role, set_role, tooltip


class Header(QWidget):
    def __init__(self, state: AppState, back: QAction, exports: Sequence[QAction]) -> None:
        super().__init__()
        self._state = state
        self.title = ElidedLabel(role="heading")
        self.status = ElidedLabel(role="muted")
        self.keep = make_action(self, "&Keep this result", self._keep, "Ctrl+K")
        self.keep.setIconText("Keep")
        self.keep.setToolTip(tooltip("Keep this result on the plot, to compare with later runs"))
        self.drop_all = make_action(self, "Remove all kept results", lambda: state.set_overlays(()))
        self.kept_menu, export_menu = QMenu(self), QMenu(self)
        export_menu.addActions(list(exports))
        self.back_button = action_button(back)
        self.keep_button = action_button(self.keep)
        self.kept_button = menu_button("", self.kept_menu, "Remove kept results from the plot")
        self.export_button = menu_button("Export", export_menu, "Save numbers, a picture or sound")
        row = QHBoxLayout()
        row.setSpacing(5)
        row.addWidget(self.back_button)
        row.addWidget(self.title, 1)
        for button in (self.keep_button, self.kept_button, self.export_button):
            row.addWidget(button)
        self.score_all = link_button(
            "Score the first part too",
            "Cut the sequence into segments, and score each with a model of the rest",
        )
        under = QHBoxLayout()
        under.addWidget(self.status, 1)
        under.addWidget(self.score_all)
        self.status.setMinimumHeight(self.score_all.sizeHint().height())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(row)
        layout.addLayout(under)
        self.kept_menu.aboutToShow.connect(self._list_kept)

    def display(self, title: str, status: str, role: Role, *, keepable: bool) -> None:
        state = self._state
        self.title.setText(title)
        self.status.setText(status)
        set_role(self.status, role)
        self.keep.setEnabled(keepable and state.run not in state.overlays)
        request = state.run.request if state.run and keepable and not state.stale else None
        halved = request is not None and not request.saved and request.protocol.name == "half"
        self.score_all.setVisible(halved)
        self.drop_all.setEnabled(bool(state.overlays))
        self.kept_button.setText(f"Kept ({len(state.overlays)})")
        self.kept_button.setVisible(bool(state.overlays))

    def _keep(self) -> None:
        if self._state.run is not None:
            self._state.set_overlays((*self._state.overlays, self._state.run))
            self._state.notify("Kept. Change the algorithm or a setting, and both are drawn.")

    def _list_kept(self) -> None:
        self.kept_menu.clear()
        for run in self._state.overlays:
            action = self.kept_menu.addAction(f"Remove {run_title(run)}".replace("&", "&&"))
            action.triggered.connect(lambda _=False, run=run: self._drop(run))
        self.kept_menu.addSeparator()
        self.kept_menu.addAction(self.drop_all)

    def _drop(self, run: ScoreRun) -> None:
        self._state.set_overlays(tuple(kept for kept in self._state.overlays if kept is not run))
