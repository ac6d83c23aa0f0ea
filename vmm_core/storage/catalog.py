"""The documents, alphabets and sequences of a workspace: each stored once, and named by number."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Generic, TypeVar

import numpy as np

from vmm_core.alphabet import Alphabet
from vmm_core.encodings.sequence import CodedSequence, Field
from vmm_core.formats.document import Document
from vmm_core.formats.music import Channel
from vmm_core.storage import basics
from vmm_core.storage.archive import ArchiveReader, ArchiveWriter, Json, expect, whole
from vmm_core.storage.documents import dump_document, dump_notes, load_document, load_notes

T = TypeVar("T", bound=Hashable)


class Numbering(Generic[T]):
    """Gives each distinct item a number, and dumps it the first time that it is seen."""

    def __init__(self, dump: Callable[[T], Json]) -> None:
        self.entries: list[Json] = []
        self._dump = dump
        self._numbers: dict[T, int] = {}

    def __call__(self, item: T) -> int:
        if item not in self._numbers:
            self.entries.append(self._dump(item))
            self._numbers[item] = len(self.entries) - 1
        return self._numbers[item]

    def each(self, items: Iterable[T]) -> list[int]:
        return [self(item) for item in items]


class Numbered(Generic[T]):
    """Looks up the numbers that a `Numbering` gave."""

    def __init__(self, items: Iterable[T]) -> None:
        self._items: Sequence[T] = list(items)

    def __call__(self, number: Json) -> T:
        return self._items[whole(number)]

    def each(self, numbers: Iterable[Json]) -> tuple[T, ...]:
        return tuple(map(self, numbers))


class CatalogWriter(ArchiveWriter):
    """`document(x)`, `alphabet(x)` and `sequence(x)` give the number that stands for x."""

    def __init__(self) -> None:
        super().__init__()
        self.document = Numbering[Document](lambda document: dump_document(document, self))
        self.alphabet = Numbering[Alphabet](basics.dump_alphabet)
        self.sequence = Numbering[CodedSequence](self._dump_sequence)

    def catalog(self) -> Json:
        """Call this last, once everything has its number."""
        return {
            "documents": self.document.entries,
            "alphabets": self.alphabet.entries,
            "sequences": self.sequence.entries,
        }

    def _dump_sequence(self, sequence: CodedSequence) -> Json:
        entry = {
            "document": self.document(sequence.document),
            "index": sequence.index,
            "alphabet": self.alphabet(sequence.alphabet),
            "codes": self.add(sequence.codes),
        }
        if isinstance(sequence.part, Channel) and sequence.notes is not None:
            own = sequence.notes is not sequence.part.notes
            entry |= {
                "encoding": basics.dump_encoding(sequence.encoding),
                "notes": dump_notes(sequence.notes, self) if own else None,
                "note_index": self.add(sequence.note_index),
                "fields": self.add(sequence.fields),
            }
        return entry


class CatalogReader:
    """`document(n)`, `alphabet(n)` and `sequence(n)` give back what the number stands for."""

    def __init__(self, archive: ArchiveReader) -> None:
        catalog = archive.content["catalog"]
        self.archive = archive
        self.document = Numbered(load_document(entry, archive) for entry in catalog["documents"])
        self.alphabet = Numbered(map(basics.load_alphabet, catalog["alphabets"]))
        self.sequence = Numbered(map(self._load_sequence, catalog["sequences"]))

    def _load_sequence(self, entry: Json) -> CodedSequence:
        document, alphabet = self.document(entry["document"]), self.alphabet(entry["alphabet"])
        index = whole(entry["index"], 0, len(document.parts) - 1)
        codes = basics.load_codes(self.archive, entry["codes"], alphabet)
        part = document.parts[index]
        if not isinstance(part, Channel):
            return CodedSequence(document, index, alphabet, codes)
        notes = load_notes(entry["notes"], self.archive) if entry["notes"] else part.notes
        note_index = self.archive.array(entry["note_index"], np.int32, len(codes))
        fields = self.archive.optional(entry["fields"], np.uint8, len(codes))
        expect(((note_index >= 0) & (note_index < len(notes))).all())
        expect(fields is None or (fields < len(Field)).all())
        encoding = basics.load_encoding(entry["encoding"])
        return CodedSequence(document, index, alphabet, codes, encoding, notes, note_index, fields)
