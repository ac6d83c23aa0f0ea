"""Ranked passages and bars as the rows of a table, each with the place that it leads to."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vmm_core.evaluation.inspection.notes import symbols_of_notes
from vmm_core.evaluation.inspection.passages import (
    LISTED,
    Passage,
    Ranking,
    rank_bars,
    rank_passages,
)
from vmm_core.evaluation.inspection.piece import PieceInspection
from vmm_core.evaluation.inspection.readout import note_names, note_place, span_text, spelled
from vmm_core.evaluation.inspection.regions import repeat_region
from vmm_core.evaluation.inspection.sequence import Inspection

_BAR_COLUMNS = ("Bar", "Bits a note", "Total")
_SHOWN_SYMBOLS = 60


class Row(NamedTuple):
    cells: tuple[str, ...]
    extent: tuple[float, float]
    """On the ruler."""
    cursor: int
    """Its most telling symbol; or in a piece, its bar."""
    channel: int = 0
    """In a piece, the row of its most telling channel."""
    period: int = 0
    """Of a tandem repeat."""


class Ranked(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Row]


def rank_sequence(shown: Inspection, ranking: Ranking) -> Ranked:
    if ranking.unit == "repeats":
        return _rank_repeats(shown)
    if shown.bars is not None and ranking.unit != "passages":
        bars = rank_bars(shown.bars, ranking)
        return Ranked((*_BAR_COLUMNS, "Notes"), [_bar_row(shown, bar) for bar in bars])
    passages = rank_passages(shown.coloured, ranking)
    if shown.notes is not None:
        return Ranked(("From", "Bits a note", "Notes"), [_notes_row(shown, p) for p in passages])
    noun = "Residues" if shown.sequence.kind == "fasta" else "Symbols"
    return Ranked(("Positions", "Mean bits", noun), [_symbols_row(shown, p) for p in passages])


def rank_piece(piece: PieceInspection, ranking: Ranking) -> Ranked:
    rows = []
    means = piece.bars.means()
    for bar in rank_bars(piece.bars, ranking):
        own = piece.bars.bits[1:, bar.start] if ranking.surprising else -means[1:, bar.start]
        channel = 1 + int(np.nanargmax(np.where(piece.bars.scored[1:, bar.start], own, np.nan)))
        cells = (*_bar_cells(bar), piece.names[channel])
        rows.append(Row(cells, piece.axis.extent(bar.start, bar.stop), bar.start, channel))
    return Ranked((*_BAR_COLUMNS, "Above all in"), rows)


def rank_channels(piece: PieceInspection, bar: int | None) -> Ranked:
    """The channels with a scored note in a bar, the most surprising first."""
    rows = []
    if bar is not None:
        bits, scored = piece.bars.bits[:, bar], piece.bars.scored[:, bar]
        for row in sorted(np.flatnonzero(scored)[1:].tolist(), key=lambda row: -bits[row]):
            cells = (f"{scored[row]}", f"{bits[row] / scored[row]:.2f}", f"{bits[row]:,.1f}")
            rows.append(Row((*cells, piece.names[row]), piece.axis.extent(bar, bar + 1), bar, row))
    return Ranked(("Notes", *_BAR_COLUMNS[1:], "Channel"), rows)


def _rank_repeats(shown: Inspection) -> Ranked:
    """Tandem repeats of a motif first, and the strongest first among equals."""
    rows = []
    for repeat in sorted(shown.repeats, key=lambda r: (r.simple, not r.tandem, -r.bits))[:LISTED]:
        region = repeat_region(repeat)
        start, stop = region[:2]
        cells = (span_text(start, stop), f"{repeat.bits:.0f}", region.labels[0])
        rows.append(Row(cells, shown.axis.extent(start, stop), start, period=region.period))
    return Ranked(("Positions", "Score", "Repeat"), rows)


def _bar_cells(bar: Passage) -> tuple[str, ...]:
    return f"{bar.start + 1}", f"{bar.mean:.2f}", f"{bar.bits:,.1f}"


def _symbols_row(shown: Inspection, passage: Passage) -> Row:
    start, stop = passage[:2]
    place = span_text(start, stop)
    text = spelled(shown.sequence, start, min(stop, start + _SHOWN_SYMBOLS))
    cursor = start + int(shown.losses.values[start:stop].argmax())
    return Row((place, f"{passage.mean:.2f}", text), shown.axis.extent(start, stop), cursor)


def _notes_row(shown: Inspection, passage: Passage) -> Row:
    sequence, (start, stop) = shown.sequence, passage[:2]
    cells = (note_place(sequence, start), f"{passage.mean:.2f}", note_names(sequence, start, stop))
    extent = shown.axis.extent(*symbols_of_notes(sequence, start, stop))
    return Row(cells, extent, _telling(shown, start, stop))


def _bar_row(shown: Inspection, bar: Passage) -> Row:
    assert shown.bars is not None
    stop = int(shown.bars.notes[0, : bar.stop].sum())
    start = stop - int(shown.bars.notes[0, bar.start])
    if shown.axis.symbols is None:
        low, high = shown.axis.extent(*symbols_of_notes(shown.sequence, start, stop))
    else:
        low, high = shown.axis.ruler.at_beats(shown.bars.edges[bar.start : bar.stop + 1]).tolist()
    cells = (*_bar_cells(bar), note_names(shown.sequence, start, stop))
    return Row(cells, (low, high), _telling(shown, start, stop))


def _telling(shown: Inspection, start: int, stop: int) -> int:
    """The most surprising symbol of the most surprising of the notes `[start, stop)`."""
    note = start + int(np.nanargmax(shown.coloured.values[start:stop]))
    return shown.telling_symbol(note)
