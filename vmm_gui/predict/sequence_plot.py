"""The stack of one sequence: its notes, its loss, any further tracks and its symbols."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from vmm_core.evaluation.inspection.notes import telling_symbol
from vmm_core.evaluation.inspection.readout import hover_text, part_name
from vmm_core.evaluation.inspection.scales import ColourScale
from vmm_core.evaluation.inspection.sequence import Inspection
from vmm_gui.predict.look import Look
from vmm_gui.predict.navigator import Navigator
from vmm_gui.predict.painting import line_height
from vmm_gui.predict.panes.base import Pane
from vmm_gui.predict.panes.captions import Key, Legend
from vmm_gui.predict.panes.letters import Letters
from vmm_gui.predict.panes.overview import Overview
from vmm_gui.predict.panes.roll import PianoRoll
from vmm_gui.predict.panes.tracks import DetailTrack, LossTrack
from vmm_gui.predict.stack import Stack


class SequencePlot(Stack[Inspection]):
    def __init__(
        self, navigator: Navigator, parent: QWidget | None = None, *, live: bool = True
    ) -> None:
        super().__init__(navigator, parent, live=live)
        self.setAccessibleName("Loss along the sequence")
        stage = self.stage
        self.key = Key(stage, _key_words)
        self.roll = PianoRoll(stage)
        self.legend = Legend(stage)
        self.loss = LossTrack(stage)
        self.entropy = DetailTrack(stage, "Entropy (bits)", lambda shown: shown.entropy)
        self.context = DetailTrack(
            stage, "Context length (symbols)", lambda shown: shown.context_length
        )
        self.letters = Letters(stage)
        self.overview = Overview(stage, lambda shown: shown.losses)

    def display(self, inspection: Inspection, look: Look) -> None:
        self.stage.content, self.stage.theme, self.stage.root = inspection, look.theme, look.root
        music = inspection.notes is not None and look.symbols
        wanted: dict[Pane[Inspection], object] = {
            self.key: music and inspection.score,
            self.roll: music,
            self.legend: True,
            self.loss: True,
            self.entropy: look.entropy and inspection.entropy,
            self.context: look.context and inspection.context_length,
            self.letters: True,
            self.overview: True,
        }
        self.arrange([pane for pane, shown in wanted.items() if shown], 2 * line_height() + 14)

    def describe(self, pane: Pane[Inspection], point: QPointF) -> str:
        return hover_text(pane.shown, pane.index_at(point)) if point.x() >= 0 else ""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Up and Down step from note to note."""
        steps = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}.get(Qt.Key(event.key()))
        shown, cursor = self.stage.content, self.navigator.cursor
        if not steps or shown is None or cursor is None or shown.sequence.note_index is None:
            super().keyPressEvent(event)
            return
        note = int(shown.sequence.note_index[cursor]) + steps
        self.navigator.set_cursor(
            telling_symbol(shown.sequence, shown.losses.values, note, shown.choices.field),
            extend=bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier),
        )


def _key_words(shown: Inspection) -> tuple[str, ColourScale]:
    return f"Bits for each {part_name(shown.sequence, shown.choices.field)}", shown.scale
