"""The Predict page. It follows the selection, and shows the view that suits it."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QHideEvent, QKeyEvent
from PySide6.QtWidgets import QStackedWidget, QVBoxLayout, QWidget

from vmm_core.encodings.sequence import CodedSequence
from vmm_core.evaluation.inspection.captions import Caption, siblings
from vmm_core.evaluation.inspection.piece import (
    PieceInspection,
)
from vmm_core.evaluation.inspection.sequence import Inspection
from vmm_core.export.command import score_command
from vmm_gui.page import Page
from vmm_gui.predict.background import Latest
from vmm_gui.predict.controls import Controls, action_button
from vmm_gui.predict.header import Header
from vmm_gui.predict.keys import ZOOM_STEP
from vmm_gui.predict.look import Look
from vmm_gui.predict.navigator import Navigator
from vmm_gui.predict.piece_view import PieceView
from vmm_gui.predict.plot_view import PlotView
from vmm_gui.predict.records_view import RecordsView
from vmm_gui.predict.sequence_view import SequenceView
from vmm_gui.predict.sound import SoundControls
from vmm_gui.predict.subject import Content, Subject
from vmm_gui.predict.tables import TableExports
from vmm_gui.scoring.requests import TrainingChoices
from vmm_gui.state import AppState
from vmm_gui.widgets.actions import make_action
from vmm_gui.widgets.pictures import export_picture
from vmm_gui.widgets.text import Role, plain_label


class PredictPage(Page):
    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self.content: Content | None = None
        self.caption = Caption()
        self._subject: Subject | None = None
        self._look: Look | None = None
        self._work = Latest(state.jobs, "Preparing the plot")
        self._failure = ""
        self._moment: float | None = None
        self._came_from: tuple[CodedSequence, ...] = ()
        self.sequence_view = SequenceView(state)
        self.piece_view = PieceView(state)
        self.records_view = RecordsView(state)
        self.empty = plain_label("Select a sequence or a file in the library.", "muted")
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.controls = Controls(state)
        self.sound = SoundControls(state)
        self.tables = TableExports(state, self)
        self._make_actions()
        self._lay_out()
        self.header.score_all.clicked.connect(self._score_all)
        self.piece_view.opened.connect(self.open)
        self.records_view.opened.connect(self.open)
        for signal in (state.selection_changed, state.results_changed):
            signal.connect(self._refresh)
        for signal in (state.options_changed, state.theme_changed):
            signal.connect(self._restyle)
        state.jobs.changed.connect(self._show_status)
        self._refresh()

    def command(self) -> str | None:
        run = self.state.run
        return score_command(run.request) if run is not None and self.caption.covered else None

    def open(self, sequence: CodedSequence, seconds: float | None = None) -> None:
        """Show one sequence, at a moment if it is music."""
        self._came_from, self._moment = self.state.selection, seconds
        self.state.select((sequence,))

    def show_failure(self, text: str) -> None:
        """Say why pressing Run would give no result, or nothing if it would."""
        self._failure = text
        self._show_status()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self.sound.play.trigger()
        else:
            event.ignore()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self.sound.player.stop()

    def _make_actions(self) -> None:
        self.back = make_action(self, "&Back to the overview", self._go_back, "Alt+Left")
        self.picture = make_action(self, "&Plot as PNG or SVG…", self._export_plot, "Ctrl+Shift+E")
        self.wrapped_picture = make_action(
            self, "Wrapped se&quence as PNG or SVG…", self._export_rows
        )
        self.zooms = [
            self._zoom("Zoom &out", "−", "Ctrl+-", lambda at: at.zoom(1 / ZOOM_STEP)),
            self._zoom("Zoom &in", "+", "Ctrl++", lambda at: at.zoom(ZOOM_STEP)),
            self._zoom("Show &all", "All", "Ctrl+0", Navigator.fit),
        ]
        self.export_actions = [
            *self.tables.actions,
            self.picture,
            self.wrapped_picture,
            self.sound.save_wav,
            self.sound.save_midi,
        ]
        copy = make_action(self, "Copy as &command", self.copy_command)
        self.header = Header(self.state, self.back, [*self.export_actions, copy])
        self.view_actions = [
            self.back,
            *self.zooms,
            *self.controls.switches.values(),
            self.header.keep,
            self.header.drop_all,
            self.sound.play,
        ]

    def _zoom(self, text: str, sign: str, keys: str, move: Callable[[Navigator], None]) -> QAction:
        action = make_action(self, text, lambda: move(self._plot_view().navigator), keys)
        action.setIconText(sign)
        action.setToolTip(f"{text.replace('&', '')} ({keys})")
        return action

    def _lay_out(self) -> None:
        self.controls.add_tool(self.sound)
        for action in self.zooms:
            self.controls.add_tool(action_button(action))
        self.views = QStackedWidget()
        for view in (self.empty, self.sequence_view, self.piece_view, self.records_view):
            self.views.addWidget(view)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 5, 6, 4)
        layout.setSpacing(4)
        layout.addWidget(self.header)
        layout.addWidget(self.controls)
        layout.addWidget(self.views, 1)

    def _read_look(self) -> Look:
        selection = self.state.selection
        return Look.read(self.state, selection[0].kind if selection else "midi")

    def _restyle(self) -> None:
        if self._read_look() != self._look:
            self._refresh()

    def _refresh(self) -> None:
        state = self.state
        self._look = self._read_look()
        subject = Subject(state.selection, state.run, state.overlays, self._look.choices)
        if not state.selection:
            self._work.cancel()
            self._subject, self.content, self.caption = subject, None, Caption()
            self._show()
        elif subject != self._subject:
            self._subject = subject
            self._work.run(subject.work_out, self._take, subject.size())
        elif not self._work.busy:
            self._show()

    def _take(self, worked_out: tuple[Content, Caption]) -> None:
        self.content, self.caption = worked_out
        self._show()
        moment, self._moment = self._moment, None
        if moment is not None and isinstance(self.content, Inspection) and self.content.notes:
            piece = self.piece_view.navigator
            if len(self.content.sequence):
                self.sequence_view.go_to(moment, piece.selection and piece.chosen_seconds())

    def _show(self) -> None:
        content, look, view = self.content, self._read_look(), self._view()
        had_focus = self.views.isAncestorOf(self.focusWidget() or self)
        if view is not self.views.currentWidget():
            self.views.setCurrentWidget(view)
            if had_focus:
                view.setFocus()
        self._show_surroundings(look)
        if isinstance(content, Inspection):
            self.sequence_view.display(content, look)
        elif isinstance(content, PieceInspection):
            self.piece_view.display(content, look)
        elif content is not None:
            self.records_view.display(content)

    def _view(self) -> QWidget:
        if isinstance(self.content, Inspection):
            return self.sequence_view
        if isinstance(self.content, PieceInspection):
            return self.piece_view
        return self.empty if self.content is None else self.records_view

    def _plot_view(self) -> PlotView:
        return self.piece_view if isinstance(self.content, PieceInspection) else self.sequence_view

    def _show_surroundings(self, look: Look) -> None:
        state, caption = self.state, self.caption
        one = self.content if isinstance(self.content, Inspection) else None
        plotted = one is not None or isinstance(self.content, PieceInspection)
        music = plotted and look.kind == "midi"
        self.header.setVisible(self.content is not None)
        self._show_status()
        self.controls.setVisible(plotted)
        spelled = music and state.selection[0].fields is not None
        self.controls.display(look, single=one is not None, spelled=spelled)
        self.sound.display(state.selection if music else (), self._plot_view().navigator)
        scores = state.run.scores if state.run is not None and caption.covered else ()
        self.tables.display(scores, one.score if one else None)
        for action in (*self.zooms, self.picture):
            action.setEnabled(plotted)
        for action in self.controls.switches.values():
            action.setEnabled(one is not None)
        self.wrapped_picture.setVisible(one is not None and not music and look.symbols)
        self._offer_way_back(one)

    def _show_status(self) -> None:
        status, role = self._status()
        self.header.display(self.caption.title, status, role, keepable=self.caption.covered)
        if status != self.sequence_view.plot.loss.message:
            self.sequence_view.plot.loss.message = status
            self.sequence_view.plot.viewport().update()

    def _status(self) -> tuple[str, Role]:
        caption = self.caption
        if not caption.covered:
            if self._work.busy or any(job.key == "predict" for job in self.state.jobs.jobs):
                return "Working…", "muted"
            if self._failure:
                return self._failure, "warning"
            return caption.hint, "warning" if caption.failed else "muted"
        if self.state.stale:
            return f"The settings have changed since this run: {caption.details}", "warning"
        return caption.details, "muted"

    def _offer_way_back(self, one: Inspection | None) -> None:
        if one is not None and self.state.selection[0] not in self._came_from:
            self._came_from = ()
        has_siblings = one is not None and len(one.sequence.document.parts) > 1
        possible = has_siblings or (one is not None and len(self._came_from) > 1)
        whole_piece = has_siblings and self.state.selection[0].kind == "midi"
        self.back.setEnabled(possible)
        self.back.setIconText("← Whole piece" if whole_piece else "← Overview")
        self.header.back_button.setVisible(possible)

    def _score_all(self) -> None:
        TrainingChoices(self.state, "predict").choose("protocol", "segments")
        if self.panel:
            self.panel.run_button.click()

    def _go_back(self) -> None:
        state = self.state
        loaded = set(state.sequences)
        earlier = tuple(sequence for sequence in self._came_from if sequence in loaded)
        state.select(earlier if len(earlier) > 1 else siblings(state.selection[0], state.sequences))

    def _export_plot(self) -> None:
        figure = self._plot_view().figure((self.caption.title, self.caption.details))
        export_picture(figure, self.state, self.caption.stem)

    def _export_rows(self) -> None:
        figure = self.sequence_view.wrapped_figure((self.caption.title, self.caption.details))
        export_picture(figure, self.state, f"{self.caption.stem}_rows")
        figure.deleteLater()
