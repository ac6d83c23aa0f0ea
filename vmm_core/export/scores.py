"""Sequences and their scores as tables. The window and the command line both write these."""

from collections.abc import Iterator, Sequence
from itertools import repeat

import numpy as np

from vmm_core.arrays import Int64s
from vmm_core.encodings.describe import sequence_text, symbol_labels
from vmm_core.encodings.sequence import CodedSequence, Field
from vmm_core.evaluation.scores import SequenceScore
from vmm_core.export.csv_file import Table
from vmm_core.models.settings import format_settings

_SUMMARY = ("file", "sequence", "algorithm", "parameters", "length", "scored", "log_loss")
_SYMBOLS = ("file", "sequence", "algorithm", "position", "symbol", "probability", "log_loss")
_DETAIL = ("entropy", "context_length")
_MUSIC = ("note", "onset", "pitch", "field")
_FIELD_NAMES = np.array([field.name.lower() for field in Field])
_CHUNK = 10_000


def encoding_table(sequences: Sequence[CodedSequence]) -> Table:
    rows = (
        (s.file, s.name, len(s), None if s.notes is None else len(s.notes), sequence_text(s))
        for s in sequences
    )
    return Table(("file", "sequence", "length", "notes", "text"), rows)


def summary_table(scores: Sequence[SequenceScore]) -> Table:
    """A row for each score that did not fail."""
    rows = (
        (*_names(s), s.parameters, len(s.sequence), s.scored, s.log_loss, s.zero_order, s.uniform)
        for s in scores
        if s.error is None
    )
    return Table((*_SUMMARY, "zero_order", "uniform"), rows)


def tuning_table(scores: Sequence[SequenceScore]) -> Table:
    """A row for each candidate of each tuned model. `start` is the first position it scored."""
    rows = (
        (*_names(score), start + 1, format_settings(settings), median, int(i == fit.tuning.best))
        for score in scores
        for start, _, fit in score.stretches
        if fit.tuning
        for i, (settings, median) in enumerate(
            zip(fit.tuning.candidates, fit.tuning.medians, strict=True)
        )
    )
    return Table(("file", "sequence", "algorithm", "start", "parameters", "median", "chosen"), rows)


def symbol_table(scores: Sequence[SequenceScore]) -> Table:
    """A row for each scored symbol. The note's columns appear if any sequence is music."""
    music = any(score.sequence.notes is not None for score in scores)
    rows = (row for score in scores for row in _symbol_rows(score, music))
    columns = _SYMBOLS + _DETAIL + (_MUSIC if music else ())
    return Table(columns, rows, sum(score.scored for score in scores))


def _names(score: SequenceScore) -> tuple[str, str, str]:
    return score.sequence.file, score.sequence.name, score.spec.algorithm


def _symbol_rows(score: SequenceScore, music: bool) -> Iterator[tuple[object, ...]]:
    for start in range(0, len(score.losses), _CHUNK):
        offsets = np.flatnonzero(~np.isnan(score.losses[start : start + _CHUNK]))
        if not offsets.size:
            continue
        at = start + offsets
        labels = symbol_labels(score.sequence, start, int(at[-1]) + 1)
        yield from zip(
            *map(repeat, _names(score)),
            (at + 1).tolist(),
            [labels[offset] for offset in offsets.tolist()],
            np.exp2(-score.losses[at]).tolist(),
            score.losses[at].tolist(),
            repeat(None) if score.entropy is None else score.entropy[at].tolist(),
            repeat(None) if score.context_length is None else score.context_length[at].tolist(),
            *(_note_columns(score.sequence, at) if music else ()),
            strict=False,
        )


def _note_columns(sequence: CodedSequence, at: Int64s) -> list[Sequence[object]]:
    blank = [None] * len(at)
    if sequence.notes is None or sequence.note_index is None:
        return [blank] * len(_MUSIC)
    note = sequence.note_index[at]
    return [
        (note + 1).tolist(),
        sequence.notes.start_seconds[note].tolist(),
        sequence.notes.pitch[note].tolist(),
        blank if sequence.fields is None else _FIELD_NAMES[sequence.fields[at]].tolist(),
    ]
