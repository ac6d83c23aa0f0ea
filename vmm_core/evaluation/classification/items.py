"""What gets classified: a record, a line of tokens, a file, or a whole piece of music."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from vmm_core.arrays import Codes, pack, sequence_starts
from vmm_core.encodings.sequence import CodedSequence
from vmm_core.formats.document import Document, Kind, Record
from vmm_core.formats.music import Channel


@dataclass(frozen=True, eq=False)
class Item:
    """One thing with one label. The channels of a piece make one item, and are never parted."""

    name: str
    file: str
    codes: Codes
    """Its sequences, packed."""
    sequences: tuple[CodedSequence, ...] = ()
    """Empty for the training items of a saved classifier, whose files are gone."""

    @property
    def record(self) -> Record | None:
        part = self.sequences[0].part if self.sequences else None
        return part if isinstance(part, Record) else None

    @property
    def header(self) -> str:
        """The text that describes it: a record's header, and otherwise its name."""
        record = self.record
        return record.header if record else self.name

    @property
    def scored(self) -> int:
        """How many of its symbols get a loss."""
        return int(np.count_nonzero(self.codes >= 0))

    def locate(self, position: int) -> tuple[CodedSequence, int]:
        """The sequence that an index of `codes` falls in, and the index there."""
        starts = sequence_starts(self.codes)
        number = int(np.searchsorted(starts, position, side="right")) - 1
        return self.sequences[number], position - int(starts[number])


def make_item(sequences: Sequence[CodedSequence]) -> Item:
    """The item for one sequence, or for the channels of one piece."""
    first = sequences[0]
    name = first.name
    if isinstance(first.part, Channel):
        name = first.document.name
        if len(first.document.timelines) > 1:
            name += f", piece {first.part.piece + 1}"
    return Item(name, first.file, pack(s.codes for s in sequences), tuple(sequences))


def gather(sequences: Iterable[CodedSequence]) -> list[Item]:
    """The items in the order of their first sequences."""
    members: dict[tuple[Document, int], list[CodedSequence]] = {}
    for sequence in sequences:
        part = sequence.part
        number = part.piece if isinstance(part, Channel) else sequence.index
        members.setdefault((sequence.document, number), []).append(sequence)
    return [make_item(group) for group in members.values()]


def count_items(document: Document) -> int:
    """How many items a document makes."""
    if document.kind == "midi":
        return len({part.piece for part in document.parts if isinstance(part, Channel)})
    return len(document.parts)


def main_kind(documents: Iterable[Document]) -> Kind:
    """The kind to classify. Stray text files never outvote the music or proteins beside them."""
    counts = Counter(document.kind for document in documents)
    return max(counts, key=lambda kind: (kind in ("midi", "fasta"), counts[kind]), default="fasta")


def noun(kind: Kind, count: int = 2) -> str:
    """What people call items of this kind.

    >>> noun("midi"), noun("fasta", 1)
    ('pieces', 'sequence')
    """
    return {"midi": "piece", "bytes": "file"}.get(kind, "sequence") + "s" * (count != 1)
