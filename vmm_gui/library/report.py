"""The import report: what was found, loaded, repaired, guessed and skipped, and why."""

from collections import defaultdict
from collections.abc import Iterator

from PySide6.QtWidgets import QWidget

from vmm_core.evaluation.scores import ScoreRun
from vmm_core.formats.document import Document
from vmm_gui.state import AppState
from vmm_gui.widgets.reader import Reader
from vmm_gui.widgets.text import count, markup
from vmm_gui.wording import PART_NAMES

_NAMES_SHOWN = 8


def report_caption(state: AppState) -> str:
    notices = sum(len(document.notices) for document in state.documents)
    parts = [count(notices, "notice")] if notices else []
    if state.failures:
        parts.append(f"{count(len(state.failures), 'file')} skipped")
    return f"Import report: {', '.join(parts)}" if parts else "Import report"


class ImportReport(Reader):
    def __init__(self, parent: QWidget, state: AppState) -> None:
        super().__init__(parent, state, "Import report")
        self.add_copy_button()
        state.library_changed.connect(self.refresh)
        state.results_changed.connect(self.refresh)

    def content(self) -> str:
        return "".join(self._sections())

    def _sections(self) -> Iterator[str]:
        state = self.state
        read, failed = len(state.documents), len(state.failures)
        loaded, skipped = len(state.sequences), sum(d.skipped for d in state.documents)
        yield _tally("Files", read, "read", failed)
        yield _tally("Sequences in the files that were read", loaded, "loaded", skipped)
        if state.run:
            yield from _run_lines(state.run)
        if state.failures:
            yield "<h3>Files that were skipped</h3>"
            for failure in sorted(state.failures, key=lambda failure: failure.stray):
                kind = "muted" if failure.stray else "warning"
                yield f"<p class='{kind}'>{markup(failure.message)}</p>"
        noted = [document for document in state.documents if document.notices]
        if noted:
            yield "<h3>Files with notices</h3>"
            yield from map(_document_lines, noted)
        if clean := read - len(noted):
            yield f"<h3>Files with nothing to report</h3><p>{count(clean, 'file')}.</p>"


def _tally(what: str, kept: int, verb: str, skipped: int) -> str:
    figures = f"{kept + skipped:,} found, {kept:,} {verb}, {skipped:,} skipped"
    return f"<p><b>{what}:</b> {figures}.</p>"


def _run_lines(run: ScoreRun) -> Iterator[str]:
    names = defaultdict(list)
    for score in run.scores:
        if score.error:
            names[score.error].append(score.sequence.name)
    skipped = sum(map(len, names.values()))
    yield _tally("Sequences in the latest run", len(run.scores) - skipped, "scored", skipped)
    for reason, group in names.items():
        listed = "; ".join(group[:_NAMES_SHOWN]) + "; …" * (len(group) > _NAMES_SHOWN)
        yield f"<p class='item'>{len(group):,} skipped: {markup(f'{reason} ({listed})')}</p>"


def _document_lines(document: Document) -> str:
    found = count(len(document.parts) + document.skipped, PART_NAMES[document.kind])
    figures = f"{found} found, {len(document.parts):,} loaded, {document.skipped:,} skipped"
    notices = "".join(
        f"<p class='item'><b>{notice.action.capitalize()}:</b> {markup(notice.message)}</p>"
        for notice in document.notices
    )
    place = f"<span class='muted'>{markup(document.path)}</span>"
    return f"<p><b>{markup(document.name)}</b>: {figures}<br>{place}</p>{notices}"
