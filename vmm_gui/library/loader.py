"""Changing what the library holds. Changes run in the background, one after another."""

import os
from collections import deque
from collections.abc import Callable, Collection, Sequence
from pathlib import PurePath
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt

from vmm_core.encodings.encode import encode
from vmm_core.encodings.sequence import CodedSequence, Encoding
from vmm_core.formats.document import Document, Failure, Loaded
from vmm_core.formats.load import load
from vmm_core.progress import Progress
from vmm_gui.jobs import Job
from vmm_gui.library.model import by_document
from vmm_gui.recent import add_recent
from vmm_gui.state import AppState
from vmm_gui.widgets.text import count

_SELECTED_WHOLE = 64
"""A newly opened file with more sequences than this has only its first one selected."""


class _Contents(NamedTuple):
    documents: tuple[Document, ...]
    encoding: Encoding
    sequences: tuple[CodedSequence, ...]
    failures: tuple[Failure, ...]


class Loader(QObject):
    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self._state = state
        self._queue: deque[Callable[[_Contents], Job]] = deque()
        self._job: Job | None = None
        state.jobs.changed.connect(self._advance, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return bool(self._queue) or self._job in self._state.jobs.jobs

    def open(
        self,
        paths: Sequence[str],
        format: str = "auto",
        *,
        training: bool = False,
        protocol: str = "",
    ) -> None:
        """Add files and folders. A file that is loaded already is read afresh.

        `protocol` suits these files, and holds until others are opened or the user chooses one.
        """
        paths = [os.path.abspath(path) for path in paths]
        what = PurePath(paths[0]).name if len(paths) == 1 else count(len(paths), "file")

        def work(old: _Contents, progress: Progress) -> tuple[_Contents, Loaded]:
            loaded = load(paths, format, progress)
            progress.advance(0, "Encoding")
            return _encoded(_merged(old, loaded)), loaded

        def done(result: tuple[_Contents, Loaded]) -> None:
            contents, loaded = result
            failed = {failure.path for failure in loaded.failures}
            if loaded.documents:
                add_recent([path for path in paths if path not in failed], format)
            kinds = {document.kind for document in self._state.documents}
            self._state.set_library(*contents)
            if training:
                self._train_on(loaded.documents)
            elif loaded.documents:
                self._take_up(loaded.documents[0], protocol, kinds)
            self._announce(loaded)

        self._enqueue(
            lambda old: self._state.jobs.start(f"Opening {what}", lambda p: work(old, p), done)
        )

    def remove(self, documents: Collection[Document]) -> None:
        def without(old: _Contents) -> _Contents:
            return old._replace(documents=tuple(d for d in old.documents if d not in documents))

        self._change("Removing files", without)

    def set_encoding(self, encoding: Encoding) -> None:
        self._change("Encoding the notes", lambda old: old._replace(encoding=encoding))

    def abandon(self) -> None:
        """Forget the changes that have not begun."""
        self._queue.clear()

    def _change(self, title: str, change: Callable[[_Contents], _Contents]) -> None:
        state = self._state
        self._enqueue(
            lambda old: state.jobs.start(
                title, lambda _: _encoded(change(old)), lambda new: state.set_library(*new)
            )
        )

    def _enqueue(self, start: Callable[[_Contents], Job]) -> None:
        self._queue.append(start)
        self._advance()

    def _advance(self) -> None:
        state = self._state
        if self._queue and self._job not in state.jobs.jobs:
            now = _Contents(state.documents, state.encoding, state.sequences, state.failures)
            self._job = self._queue.popleft()(now)

    def _train_on(self, added: Sequence[Document]) -> None:
        state = self._state
        groups = by_document(state.documents, state.sequences)
        state.set_training((*state.training, *(s for d in added for s in groups[d])))

    def _take_up(self, document: Document, protocol: str, earlier_kinds: Collection[str]) -> None:
        """Select a new file. With a new kind of data, its best algorithm is preselected again."""
        state = self._state
        if earlier_kinds and document.kind not in earlier_kinds:
            state.set_option("predict/algorithm", "")
        state.set_option("suggested protocol", protocol)
        sequences = by_document(state.documents, state.sequences)[document]
        whole = protocol == "sequences" or len(sequences) <= _SELECTED_WHOLE
        state.select(sequences if whole else sequences[:1])

    def _announce(self, loaded: Loaded) -> None:
        faults = [failure for failure in loaded.failures if not failure.stray]
        if not loaded.documents:
            faults = faults or list(loaded.failures)
        if faults:
            others = count(len(faults) - 1, "other file")
            more = f" The import report lists {others} that could not be read." * (len(faults) > 1)
            self._state.notify(faults[0].message + more, failure=True)
        if loaded.documents:
            sequences = count(sum(len(d.parts) for d in loaded.documents), "sequence")
            text = f"Opened {count(len(loaded.documents), 'file')} with {sequences}"
            if loaded.failures:
                text += f"; skipped {count(len(loaded.failures), 'file')}"
            self._state.notify(text)


def _merged(old: _Contents, loaded: Loaded) -> _Contents:
    """A file that can no longer be read stays as it was loaded."""
    documents = {os.path.realpath(d.path): d for d in (*old.documents, *loaded.documents)}
    held = {document.path for document in documents.values()}
    failures = {f.path: f for f in (*old.failures, *loaded.failures) if f.path not in held}
    return old._replace(documents=tuple(documents.values()), failures=tuple(failures.values()))


def _encoded(contents: _Contents) -> _Contents:
    """Encode the documents. Sequences that come out the same stay the same objects."""
    before = {s.document: s for s in contents.sequences}
    kept = by_document(list(before), contents.sequences)
    fresh = by_document(contents.documents, tuple(encode(contents.documents, contents.encoding)))
    sequences: list[CodedSequence] = []
    for document, group in fresh.items():
        old, new = before.get(document), group[0]
        same = old is not None and (old.encoding, old.alphabet) == (new.encoding, new.alphabet)
        sequences += kept[document] if same else group
    return contents._replace(sequences=tuple(sequences))
