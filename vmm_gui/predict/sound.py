"""Hearing and saving what is selected of a piece."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from vmm_core.encodings.sequence import CodedSequence
from vmm_core.evaluation.inspection.axes import piece_of, timeline_of
from vmm_core.evaluation.inspection.captions import file_stem
from vmm_core.export.audio import write_wav
from vmm_core.export.excerpt import Excerpt
from vmm_core.export.midi_file import write_midi
from vmm_core.formats.music import Channel
from vmm_gui.predict.controls import action_button
from vmm_gui.predict.navigator import Navigator
from vmm_gui.predict.player import Player
from vmm_gui.state import AppState
from vmm_gui.widgets.actions import make_action
from vmm_gui.widgets.dialogs import ask_save, write_in_background
from vmm_gui.widgets.text import tooltip

_WAV = "WAV sound (*.wav)"
_MIDI = "MIDI file (*.mid *.midi)"


class SoundControls(QWidget):
    """With nothing selected, they take what is in view."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._sequences: Sequence[CodedSequence] = ()
        self._navigator: Navigator | None = None
        self.player = Player(state, self)
        self.play = make_action(self, "", self._toggle, "Ctrl+P")
        self.play.setToolTip(
            tooltip(
                "Play the selection, or what is in view (Space).\n"
                "To select, drag with Shift or with the right button."
            )
        )
        self.save_wav = make_action(self, "Selection as &WAV…", lambda: self._save(_WAV))
        self.save_midi = make_action(self, "Selection as &MIDI…", lambda: self._save(_MIDI))
        self.all_channels = QCheckBox("All channels")
        self.all_channels.setToolTip("Play and save the other channels of the piece as well")
        self.all_channels.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # A click leaves Space to play.
        button = action_button(self.play)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(5)
        layout.addWidget(button)
        layout.addWidget(self.all_channels)
        self.player.moved.connect(self._follow)
        self._follow(None)
        button.setMinimumWidth(button.sizeHint().width() + 6)

    def display(self, sequences: Sequence[CodedSequence], navigator: Navigator | None) -> None:
        """Take the channels of a piece and the navigator of their view, or else no sequence."""
        if [s.part for s in sequences] != [s.part for s in self._sequences]:
            self.player.stop()
        self._sequences, self._navigator = sequences, navigator
        music = bool(sequences)
        self.setVisible(music)
        self.all_channels.setVisible(music and len(sequences) < len(piece_of(sequences[0])))
        self.play.setEnabled(music)
        for action in (self.save_wav, self.save_midi):
            action.setVisible(music)

    def excerpt(self) -> Excerpt:
        """A channel on its own plays the notes that were encoded, which may be its melody."""
        assert self._navigator is not None
        first = self._sequences[0]
        channels = [
            replace(sequence.part, notes=sequence.notes)
            for sequence in self._sequences
            if isinstance(sequence.part, Channel) and sequence.notes is not None
        ]
        if self.all_channels.isChecked() and not self.all_channels.isHidden():
            channels = piece_of(first)
        return Excerpt(tuple(channels), timeline_of(first), *self._navigator.chosen_seconds())

    def _toggle(self) -> None:
        if self.player.playing:
            self.player.stop()
        else:
            self.player.play(self.excerpt())

    def _follow(self, seconds: float | None) -> None:
        self.play.setText("&Play the selection" if seconds is None else "Sto&p playing")
        self.play.setIconText("▶ Play" if seconds is None else "■ Stop")
        if self._navigator is not None:
            self._navigator.set_playhead(seconds)

    def _save(self, kind: str) -> None:
        excerpt = self.excerpt()
        name = f"{file_stem(self._sequences)}_{excerpt.start:.0f}-{excerpt.stop:.0f}s"
        if not (path := ask_save(self, "Save the selection", name, (kind,))):
            return
        if kind == _WAV:
            write_in_background(self._state, path, lambda p: write_wav(excerpt, path, p))
        else:
            write_in_background(self._state, path, lambda _: write_midi(excerpt, path))
