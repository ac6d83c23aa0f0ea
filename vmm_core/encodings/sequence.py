"""A coded sequence that remembers where each symbol came from."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Literal, TypeAlias

from vmm_core.alphabet import Alphabet
from vmm_core.arrays import Bytes, Codes, Int32s
from vmm_core.formats.document import Document, Kind, Part
from vmm_core.formats.music import Notes

EncodingName: TypeAlias = Literal[
    "paper", "pitch", "pitch-class", "interval", "duration", "inter-onset"
]


@dataclass(frozen=True)
class Encoding:
    """How notes become symbols. Other kinds of file have one encoding each, and ignore this."""

    name: EncodingName = "paper"
    melody: bool = False
    """Keep only the highest note at each onset."""


class Field(IntEnum):
    """The part of a note that a symbol of the paper's encoding spells."""

    PITCH = 0
    VELOCITY = 1
    DURATION = 2
    TIMING = 3
    """The gap before the note."""


@dataclass(frozen=True, eq=False)
class CodedSequence:
    """One part of a document as codes of an alphabet."""

    document: Document
    index: int
    """Which of the document's parts this is."""
    alphabet: Alphabet
    codes: Codes
    encoding: Encoding | None = None
    """Set for MIDI only, as are `notes` and `note_index`."""
    notes: Notes | None = None
    """The notes that were encoded: the channel's, or its melody."""
    note_index: Int32s | None = None
    """For each symbol, its note in `notes`. It never decreases."""
    fields: Bytes | None = None
    """For each symbol, its `Field`. Set under the paper's encoding only."""

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def part(self) -> Part:
        return self.document.parts[self.index]

    @property
    def file(self) -> str:
        return self.document.path

    @property
    def name(self) -> str:
        return self.part.name

    @property
    def kind(self) -> Kind:
        return self.document.kind
