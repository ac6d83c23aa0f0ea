"""Documents to coded sequences."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Final, get_args

import numpy as np

from vmm_core.alphabet import BYTES, NOTE_TEXT, PROTEIN, Alphabet
from vmm_core.arrays import UNSCORED
from vmm_core.encodings.note_text import note_text
from vmm_core.encodings.note_values import melody, note_values, value_symbol
from vmm_core.encodings.sequence import CodedSequence, Encoding, EncodingName
from vmm_core.errors import LimitError, SettingError
from vmm_core.formats.document import Document, RawBytes, Record, TokenLine
from vmm_core.formats.music import Channel, Notes
from vmm_core.progress import check_cancelled

ENCODINGS: Final[tuple[EncodingName, ...]] = get_args(EncodingName)

_DEFAULT = Encoding()


def encode(documents: Iterable[Document], encoding: Encoding = _DEFAULT) -> list[CodedSequence]:
    """One sequence for each part, in order. All those of one kind share an alphabet."""
    if encoding.name not in ENCODINGS:
        known = ", ".join(ENCODINGS)
        raise SettingError(f"The encoding {encoding.name!r} is unknown. Choose from {known}.")
    documents = list(documents)
    try:
        encoder = _Encoder(documents, encoding)
        return [encoder.encode(d, index) for d in documents for index in range(len(d.parts))]
    except MemoryError:
        raise LimitError("These sequences do not fit in memory. Load fewer files.") from None


def recode(sequence: CodedSequence, alphabet: Alphabet) -> CodedSequence:
    """The sequence in another alphabet. Symbols that it lacks keep their position, unscored."""
    if alphabet == sequence.alphabet:
        return sequence
    if isinstance(part := sequence.part, TokenLine):
        # A line is far shorter than the alphabet of its file.
        codes = np.array([alphabet.code(token) for token in part.tokens], np.int32)
    else:
        table = [alphabet.code(symbol) for symbol in sequence.alphabet]
        codes = np.array([*table, UNSCORED], np.int32)[sequence.codes]
    return replace(sequence, alphabet=alphabet, codes=codes)


class _Encoder:
    """Holds the alphabets that come from the data."""

    def __init__(self, documents: list[Document], encoding: Encoding) -> None:
        self._encoding = encoding
        parts = [part for document in documents for part in document.parts]
        tokens = sorted(set[str]().union(*(p.tokens for p in parts if isinstance(p, TokenLine))))
        self._tokens = Alphabet(tokens or [""])
        values: set[int] = set()
        if encoding.name != "paper":
            for channel in (part for part in parts if isinstance(part, Channel)):
                values.update(note_values(self._notes(channel), encoding.name).tolist())
        # An alphabet cannot be empty, as that of the intervals of single notes would be.
        self._values = np.array(sorted(values) or [0], np.int64)
        self._symbols = Alphabet(value_symbol(v, encoding.name) for v in self._values.tolist())

    def encode(self, document: Document, index: int) -> CodedSequence:
        check_cancelled()
        part = document.parts[index]
        if isinstance(part, Record):
            return CodedSequence(document, index, PROTEIN, PROTEIN.encode(part.residues))
        if isinstance(part, RawBytes):
            codes = np.frombuffer(part.data, np.uint8).astype(np.int32)
            return CodedSequence(document, index, BYTES, codes)
        if isinstance(part, TokenLine):
            codes = np.fromiter(map(self._tokens.code, part.tokens), np.int32)
            return CodedSequence(document, index, self._tokens, codes)
        return self._encode_notes(document, index, self._notes(part))

    def _notes(self, channel: Channel) -> Notes:
        return melody(channel.notes) if self._encoding.melody else channel.notes

    def _encode_notes(self, document: Document, index: int, notes: Notes) -> CodedSequence:
        encoding = self._encoding
        if encoding.name == "paper":
            codes, note, fields = note_text(notes)
            return CodedSequence(document, index, NOTE_TEXT, codes, encoding, notes, note, fields)
        codes = np.searchsorted(self._values, note_values(notes, encoding.name)).astype(np.int32)
        note = np.arange(len(notes) - len(codes), len(notes), dtype=np.int32)
        return CodedSequence(document, index, self._symbols, codes, encoding, notes, note)
