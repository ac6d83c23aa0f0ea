"""All that the window knows, apart from how it is drawn. Views subscribe to its signals."""

from PySide6.QtCore import QObject, Signal

from vmm_core.encodings.sequence import CodedSequence, Encoding
from vmm_core.evaluation.scores import ScoreRun
from vmm_core.export.csv_file import EXCEL, Dialect
from vmm_core.formats.document import Document
from vmm_gui.jobs import JobRunner
from vmm_gui.theme import LIGHT, Theme


class AppState(QObject):
    """Read the attributes freely, and change them through the methods."""

    library_changed = Signal()
    """`documents`, `sequences` or `encoding`."""
    selection_changed = Signal()
    results_changed = Signal()
    """`run`, `overlays` or `stale`."""
    classification_changed = Signal()
    theme_changed = Signal()
    notified = Signal(str, bool)
    """Plain text for a notice that does not block, and whether it tells of a failure."""
    open_requested = Signal(list)
    """A page asks for these paths to be loaded into the library."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs = JobRunner(self)
        self.theme: Theme = LIGHT
        self.dialect: Dialect = EXCEL
        self.documents: tuple[Document, ...] = ()
        self.encoding = Encoding()
        self.sequences: tuple[CodedSequence, ...] = ()
        self.selection: tuple[CodedSequence, ...] = ()
        """What is selected in the library. Selecting a file selects all of its sequences."""
        self.run: ScoreRun | None = None
        """The Predict page's latest result: one algorithm, with detail."""
        self.overlays: tuple[ScoreRun, ...] = ()
        """Earlier results that the user kept, drawn wherever they cover the shown sequence."""
        self.stale = False
        """Whether the settings have changed since `run`."""
        self.classification: object | None = None

    def set_library(
        self,
        documents: tuple[Document, ...],
        encoding: Encoding,
        sequences: tuple[CodedSequence, ...],
    ) -> None:
        self.documents, self.encoding, self.sequences = documents, encoding, sequences
        self.library_changed.emit()

    def select(self, sequences: tuple[CodedSequence, ...]) -> None:
        self.selection = sequences
        self.selection_changed.emit()

    def set_run(self, run: ScoreRun | None) -> None:
        self.run, self.stale = run, False
        self.results_changed.emit()

    def set_overlays(self, overlays: tuple[ScoreRun, ...]) -> None:
        self.overlays = overlays
        self.results_changed.emit()

    def set_classification(self, result: object | None) -> None:
        self.classification = result
        self.classification_changed.emit()

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme
        self.theme_changed.emit()

    def notify(self, text: str, *, failure: bool = False) -> None:
        self.notified.emit(text, failure)
