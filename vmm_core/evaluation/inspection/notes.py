"""The losses of notes, bars and beats, from the losses of their symbols."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Floats, Int64s
from vmm_core.encodings.sequence import CodedSequence, Field
from vmm_core.evaluation.inspection.series import ratio


class NoteLosses(NamedTuple):
    """Bits for each note. A note is NaN unless it has symbols and all of them were scored."""

    total: Floats
    fields: Floats | None
    """With shape (notes, 4), by `Field`, under the paper's encoding. Rows add up to `total`."""

    def of(self, field: Field | None) -> Floats:
        return self.total if field is None or self.fields is None else self.fields[:, field]


def note_losses(sequence: CodedSequence, losses: Floats) -> NoteLosses:
    assert sequence.notes is not None and sequence.note_index is not None
    count, note = len(sequence.notes), sequence.note_index
    total = np.bincount(note, losses, count).astype(np.float64)
    total[np.bincount(note, minlength=count) == 0] = np.nan
    if sequence.fields is None:
        return NoteLosses(total, None)
    cell = note.astype(np.int64) * len(Field) + sequence.fields
    fields = np.bincount(cell, losses, count * len(Field)).reshape(count, len(Field))
    return NoteLosses(total, np.where(np.isnan(total)[:, None], np.nan, fields))


def symbols_of_notes(sequence: CodedSequence, start: int, stop: int) -> tuple[int, int]:
    """The symbols `[start, stop)` of the notes `[start, stop)`."""
    assert sequence.note_index is not None
    first, last = np.searchsorted(sequence.note_index, np.array([start, stop], np.int32)).tolist()
    return first, last


def telling_symbol(
    sequence: CodedSequence, losses: Floats, note: int, field: Field | None = None
) -> int:
    """The most surprising symbol of a note or of one of its fields; or the nearest, if none is."""
    start, stop = symbols_of_notes(sequence, note, note + 1)
    if start == stop:
        return min(start, len(sequence) - 1)
    own = np.nan_to_num(losses[start:stop])
    if field is not None and sequence.fields is not None:
        own = np.where(sequence.fields[start:stop] == field, own, -1)
    return start + int(own.argmax())


class Bins(NamedTuple):
    """Notes gathered by their onsets. The arrays have a row a channel and a column a bin."""

    edges: Floats
    """In quarter notes."""
    bits: Floats
    scored: Int64s
    notes: Int64s

    @property
    def partly_scored(self) -> bool:
        return bool(((self.notes > 0) & (self.scored == 0)).any())

    def means(self, columns: slice = slice(None)) -> Floats:
        """Bits a note, and NaN where none was scored."""
        return ratio(self.bits[:, columns], self.scored[:, columns])

    def with_total(self) -> "Bins":
        """The same under a first row that pools all channels."""
        bits, scored, notes = (np.vstack((rows.sum(axis=0), rows)) for rows in self[1:])
        return Bins(self.edges, bits, scored, notes)

    def at(self, beats: float) -> int:
        return int(_bin_of(self.edges, np.array([beats]))[0])


def bin_notes(channels: Sequence[tuple[Floats, Floats]], edges: Floats) -> Bins:
    """Gather each channel's notes, given as their onsets in beats and their losses."""
    count = len(edges) - 1
    bits, scored, notes = [], [], []
    for onsets, losses in channels:
        at, known = _bin_of(edges, onsets), ~np.isnan(losses)
        bits.append(np.bincount(at[known], losses[known], count))
        scored.append(np.bincount(at[known], minlength=count))
        notes.append(np.bincount(at, minlength=count))
    return Bins(edges, np.array(bits, np.float64), np.array(scored), np.array(notes))


def _bin_of(edges: Floats, beats: Floats) -> Int64s:
    return np.clip(np.searchsorted(edges, beats + 1e-9, "right") - 1, 0, len(edges) - 2)
