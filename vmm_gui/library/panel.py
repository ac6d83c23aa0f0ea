"""The left-hand panel: the library, and how its notes are encoded."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QVBoxLayout, QWidget

from vmm_core.encodings.encode import ENCODINGS
from vmm_core.encodings.sequence import Encoding
from vmm_gui.library.browser import Browser
from vmm_gui.library.loader import Loader
from vmm_gui.state import AppState
from vmm_gui.widgets.actions import make_action
from vmm_gui.widgets.panel import narrow_combo
from vmm_gui.widgets.text import plain_label, tooltip

_ENCODINGS = {
    "paper": (
        "Everything, as in the paper",
        "Pitch, velocity, duration and timing, spelled out in digits. A note is many symbols.",
    ),
    "pitch": ("Pitch", "One symbol a note: its pitch."),
    "pitch-class": ("Pitch class", "One symbol a note: its pitch, whatever the octave."),
    "interval": ("Interval", "One symbol a note: the semitones from the note before."),
    "duration": ("Duration", "One symbol a note: its length in beats."),
    "inter-onset": ("Time between onsets", "One symbol a note: the beats since the note before."),
}


class LibraryPanel(QWidget):
    def __init__(self, state: AppState, loader: Loader) -> None:
        super().__init__()
        self._state, self._loader = state, loader
        self.browser = Browser(state)
        self.table = self.browser.table
        self.encoding = narrow_combo("MIDI encoding")
        for number, name in enumerate(ENCODINGS):
            title, hint = _ENCODINGS[name]
            self.encoding.addItem(title, name)
            self.encoding.setItemData(number, tooltip(hint), Qt.ItemDataRole.ToolTipRole)
        self.melody = QCheckBox("Melody only")
        self.melody.setToolTip(tooltip("Keep only the highest note at each onset."))
        self.music = QWidget()
        music = QVBoxLayout(self.music)
        music.setContentsMargins(10, 4, 8, 8)
        music.setSpacing(5)
        for widget in (plain_label("What to model in MIDI", "heading"), self.encoding, self.melody):
            music.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.browser, 1)
        layout.addWidget(self.music)

        self.selection_actions = self._actions()
        self.table.addActions(self.selection_actions)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.table.picked.connect(lambda: state.select(self.table.chosen))
        self.encoding.currentIndexChanged.connect(self._encode)
        self.melody.toggled.connect(self._encode)
        state.selection_changed.connect(self._show_selection)
        state.library_changed.connect(self._show_encoding)
        # Cancelling a change of encoding puts the controls back.
        state.jobs.changed.connect(self._show_encoding, Qt.ConnectionType.QueuedConnection)
        self._show_encoding()

    def focus_filter(self) -> None:
        self.browser.filter.setFocus()
        self.browser.filter.selectAll()

    def _actions(self) -> list[QAction]:
        state, library = self._state, self.table.library
        remove = make_action(self, "&Remove selected files", self._remove, "Del")
        remove.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        return [
            make_action(self, "&Train on the selection", self._train_on_selection),
            make_action(self, "&Expand all files", lambda: library.unfold(state.documents)),
            make_action(
                self, "C&ollapse all files", lambda: library.unfold(state.documents, False)
            ),
            make_action(self, "Read text again as to&kens", lambda: self._read_as("tokens")),
            make_action(self, "Read text again as &bytes", lambda: self._read_as("bytes")),
            remove,
        ]

    def _remove(self) -> None:
        if documents := {sequence.document for sequence in self._state.selection}:
            self._loader.remove(documents)

    def _read_as(self, format: str) -> None:
        texts = (s.file for s in self._state.selection if s.kind in ("tokens", "bytes"))
        if paths := list(dict.fromkeys(texts)):
            self._loader.open(paths, format)
        else:
            self._state.notify("Select a text file first")

    def _train_on_selection(self) -> None:
        self._state.set_training(self._state.selection)
        for scope in ("predict", "compare"):
            self._state.set_option(f"{scope}/protocol", "train")
        self._state.notify("Now select what to score")

    def _show_selection(self) -> None:
        if self._state.selection is not self.table.chosen:
            self.table.choose(self._state.selection)
            self.browser.show_tally()

    def _encode(self) -> None:
        self._loader.set_encoding(Encoding(self.encoding.currentData(), self.melody.isChecked()))

    def _show_encoding(self) -> None:
        self.music.setVisible(any(document.kind == "midi" for document in self._state.documents))
        if self._loader.busy:
            return
        encoding = self._state.encoding
        with QSignalBlocker(self.encoding), QSignalBlocker(self.melody):
            self.encoding.setCurrentIndex(self.encoding.findData(encoding.name))
            self.melody.setChecked(encoding.melody)
        self.encoding.setToolTip(tooltip(_ENCODINGS[encoding.name][1]))
