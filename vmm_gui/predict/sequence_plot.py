"""The stack of one sequence: its notes, its loss, any further tracks and its symbols."""

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QFontMetrics, QKeyEvent
from PySide6.QtWidgets import QWidget

from vmm_core.evaluation.inspection.drums import is_drums
from vmm_core.evaluation.inspection.readout import hover_text, part_name
from vmm_core.evaluation.inspection.regions import repeat_region
from vmm_core.evaluation.inspection.repeats import LONGEST_PROTEIN
from vmm_core.evaluation.inspection.scales import ColourScale
from vmm_core.evaluation.inspection.sequence import Inspection
from vmm_gui.predict.look import Look
from vmm_gui.predict.navigator import Navigator
from vmm_gui.predict.painting import match_colour, repeat_colour, small_font
from vmm_gui.predict.panes.base import Pane
from vmm_gui.predict.panes.captions import Key, Legend
from vmm_gui.predict.panes.lanes import Lane
from vmm_gui.predict.panes.letters import Letters
from vmm_gui.predict.panes.overview import Overview
from vmm_gui.predict.panes.roll import PianoRoll
from vmm_gui.predict.panes.tracks import DetailTrack, LossTrack
from vmm_gui.predict.stack import Stack


class SequencePlot(Stack[Inspection]):
    region_picked = Signal(object)
    """The `Region` of a lane that was clicked."""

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
        self.repeats = Lane(stage, "Repeats", repeat_colour)
        self.matches = Lane(stage, "Matches", match_colour)
        self.matches.absence = "No stretch clearly resembles the training data"
        self.letters = Letters(stage)
        self.overview = Overview(stage, lambda shown: shown.losses)

    def display(self, inspection: Inspection, look: Look) -> None:
        self.stage.content, self.stage.theme, self.stage.root = inspection, look.theme, look.root
        music = inspection.notes is not None and look.symbols
        protein = inspection.sequence.kind == "fasta"
        self.repeats.regions = [repeat_region(repeat) for repeat in inspection.repeats]
        too_long = len(inspection.sequence) > LONGEST_PROTEIN
        self.repeats.absence = "Too long to compare with itself" if too_long else "No repeats found"
        self.overview.scale_of_shades = ColourScale.of_proteins(1.5) if protein else None
        wanted: dict[Pane[Inspection], object] = {
            self.key: music and inspection.score,
            self.roll: music,
            self.legend: True,
            self.loss: True,
            self.entropy: look.entropy and inspection.entropy,
            self.context: look.context and inspection.context_length,
            self.letters: True,
            self.matches: protein and inspection.score,
            self.repeats: protein,
            self.overview: True,
        }
        widest = "Muted triangle" if music and is_drums(inspection.sequence) else "Overview"
        gutter = QFontMetrics(small_font()).horizontalAdvance(widest) + 9
        self.arrange([pane for pane, shown in wanted.items() if shown], gutter)

    def pick(self, pane: Pane[Inspection], point: QPointF) -> None:
        if isinstance(pane, Lane) and (region := pane.region_at(point)):
            self.region_picked.emit(region)
        else:
            super().pick(pane, point)

    def describe(self, pane: Pane[Inspection], point: QPointF) -> str:
        return hover_text(pane.shown, pane.index_at(point)) if point.x() >= 0 else ""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Up and Down step from note to note."""
        steps = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}.get(Qt.Key(event.key()))
        shown, cursor = self.stage.content, self.navigator.cursor
        if not steps or shown is None or cursor is None or shown.sequence.note_index is None:
            super().keyPressEvent(event)
            return
        notes = shown.sequence.note_index
        note = min(max(int(notes[cursor]) + steps, int(notes[0])), int(notes[-1]))
        self.navigator.set_cursor(
            shown.telling_symbol(note),
            extend=bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier),
        )


def _key_words(shown: Inspection) -> tuple[str, ColourScale, bool]:
    part = part_name(shown.sequence, shown.choices.field)
    return f"Bits for each {part}", shown.scale, bool(shown.training)
