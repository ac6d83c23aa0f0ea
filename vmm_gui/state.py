"""All that the window knows, apart from how it is drawn. Views subscribe to its signals."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TypeAlias, TypeVar

from PySide6.QtCore import QObject, QSignalBlocker, Signal

from vmm_core.encodings.sequence import CodedSequence, Encoding
from vmm_core.evaluation.classification.result import Classification
from vmm_core.evaluation.scores import ScoreRun
from vmm_core.evaluation.training import SavedModel
from vmm_core.export.csv_file import EXCEL, EXCEL_SEMICOLON, Dialect
from vmm_core.formats.document import Document, Failure
from vmm_gui.jobs import JobRunner
from vmm_gui.preferences import recall_text, remember
from vmm_gui.theme import LIGHT, Theme

Option = TypeVar("Option", bool, int, float, str)
Origin: TypeAlias = tuple[Document, int]


def origin(sequence: CodedSequence) -> Origin:
    """What stays the same when a sequence is encoded again."""
    return sequence.document, sequence.index


class AppState(QObject):
    """Read the attributes freely, and change them through the methods."""

    library_changed = Signal()
    """`documents`, `failures`, `sequences` or `encoding`."""
    selection_changed = Signal()
    results_changed = Signal()
    """`run`, `overlays` or `stale`."""
    comparison_changed = Signal()
    classification_changed = Signal()
    options_changed = Signal()
    """`options`, `training` or `saved`."""
    unsaved_changed = Signal()
    theme_changed = Signal()
    notified = Signal(str, bool)
    """Plain text for a notice that does not block, and whether it tells of a failure."""
    open_requested = Signal(list)
    """A page asks for these paths to be loaded into the library."""
    training_requested = Signal(list)
    """The same, and for their sequences to join the training data."""
    algorithms_wanted = Signal(list)
    """These algorithms are about to be used, and should be compiled first."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs = JobRunner(self)
        self.theme: Theme = LIGHT
        self.dialect = EXCEL_SEMICOLON if recall_text("delimiter") == ";" else EXCEL
        self.documents: tuple[Document, ...] = ()
        self.failures: tuple[Failure, ...] = ()
        self.encoding = Encoding()
        self.sequences: tuple[CodedSequence, ...] = ()
        self.selection: tuple[CodedSequence, ...] = ()
        """What is selected in the library. Selecting a file selects all of its sequences."""
        self.options: dict[str, object] = {}
        """What was chosen in the panels, as JSON values. A workspace keeps them."""
        self.training: tuple[CodedSequence, ...] = ()
        """The other sequences that the user chose to train on."""
        self.saved: SavedModel | None = None
        self.run: ScoreRun | None = None
        """The Predict page's latest result: one algorithm, with detail."""
        self.overlays: tuple[ScoreRun, ...] = ()
        """Earlier results that the user kept, drawn wherever they cover the shown sequence."""
        self.stale = False
        """Whether the settings have changed since `run`."""
        self.comparison: ScoreRun | None = None
        self.classification: Classification | None = None
        self.unsaved = False
        """Whether there are results that no workspace file holds."""

    @property
    def results(self) -> list[ScoreRun | Classification]:
        results = (self.run, self.comparison, self.classification, *self.overlays)
        return [result for result in results if result is not None]

    @contextmanager
    def changing_all(self) -> Iterator[None]:
        """Views hear once of each part after the block, and never see a state that is half made."""
        with QSignalBlocker(self):
            yield
        for signal in (
            self.library_changed,
            self.options_changed,
            self.selection_changed,
            self.comparison_changed,
            self.classification_changed,
            self.results_changed,
            self.unsaved_changed,
        ):
            signal.emit()

    def set_library(
        self,
        documents: tuple[Document, ...],
        encoding: Encoding,
        sequences: tuple[CodedSequence, ...],
        failures: tuple[Failure, ...] = (),
    ) -> None:
        """The selection and the training data carry over, as far as their files remain."""
        self.documents, self.encoding, self.sequences = documents, encoding, sequences
        self.failures = failures
        selection, training = self.selection, self.training
        current = {origin(s): s for s in sequences} if selection or training else {}
        self.selection, self.training = (
            tuple(current[key] for key in map(origin, old) if key in current)
            for old in (selection, training)
        )
        self.library_changed.emit()
        if self.training != training:
            self.options_changed.emit()
        if self.selection != selection:
            self.selection_changed.emit()

    def select(self, sequences: tuple[CodedSequence, ...]) -> None:
        self.selection = sequences
        self.selection_changed.emit()

    def option(self, key: str, default: Option) -> Option:
        """An option's value, or `default` if it has none of the same type."""
        value = self.options.get(key)
        return value if isinstance(value, type(default)) else default

    def set_option(self, key: str, value: object) -> None:
        if self.options.get(key) != value:
            self.options[key] = value
            self.options_changed.emit()

    def restore_options(self, options: Mapping[str, object]) -> None:
        self.options = dict(options)
        self.options_changed.emit()

    def set_training(self, training: tuple[CodedSequence, ...]) -> None:
        self.training = training
        self.options_changed.emit()

    def set_saved(self, saved: SavedModel | None) -> None:
        self.saved = saved
        self.options_changed.emit()

    def set_run(self, run: ScoreRun | None) -> None:
        self.run, self.stale = run, False
        self._results_differ()
        self.results_changed.emit()

    def set_stale(self, stale: bool) -> None:
        if stale != self.stale:
            self.stale = stale
            self.results_changed.emit()

    def set_overlays(self, overlays: tuple[ScoreRun, ...]) -> None:
        self.overlays = overlays
        self._results_differ()
        self.results_changed.emit()

    def set_comparison(self, comparison: ScoreRun | None) -> None:
        self.comparison = comparison
        self._results_differ()
        self.comparison_changed.emit()

    def set_classification(self, result: Classification | None) -> None:
        self.classification = result
        self._results_differ()
        self.classification_changed.emit()

    def set_unsaved(self, unsaved: bool) -> None:
        self.unsaved = unsaved
        self.unsaved_changed.emit()

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme
        self.theme_changed.emit()

    def set_dialect(self, dialect: Dialect) -> None:
        self.dialect = dialect
        remember("delimiter", dialect.delimiter)

    def notify(self, text: str, *, failure: bool = False) -> None:
        self.notified.emit(text, failure)

    def _results_differ(self) -> None:
        self.set_unsaved(bool(self.results))
