"""Where the symbols and notes of a sequence lie on a ruler."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Floats, Int64s
from vmm_core.encodings.sequence import CodedSequence
from vmm_core.evaluation.inspection.rulers import Ruler, RulerName
from vmm_core.formats.music import Channel, Notes, Timeline

_SHORT_REST = {"bars": 2.0, "seconds": 1.0}


class Spans(NamedTuple):
    left: Floats
    right: Floats


class Columns(NamedTuple):
    """Runs of symbols, each about a pixel wide or else a single symbol."""

    bounds: Int64s
    """Column i holds the symbols `[bounds[i], bounds[i + 1])`, and is never empty."""
    left: Floats
    right: Floats

    @property
    def centres(self) -> Floats:
        return (self.left + self.right) / 2


@dataclass(frozen=True, eq=False)
class Axis:
    """On a ruler of time, the symbols of one onset share the time until the next."""

    ruler: Ruler
    length: int
    symbols: Spans | None = None
    """None on the ruler of positions, where symbol i is centred on i + 1."""
    notes: Spans | None = None

    def spans(self, indices: Int64s) -> Spans:
        if self.symbols is None:
            return _between(indices, indices + 1)
        return Spans(self.symbols.left[indices], self.symbols.right[indices])

    def extent(self, start: int, stop: int) -> tuple[float, float]:
        """The range that the symbols `[start, stop)` cover."""
        left, right = self.spans(np.array([start, stop - 1]))
        return float(left[0]), float(right[1])

    def started(self, x: Floats) -> Int64s:
        """How many symbols start at or before each place."""
        if self.symbols is None:
            return np.clip(np.floor(x + 0.5), 0, self.length).astype(np.int64)
        return np.searchsorted(self.symbols.left, x, "right")

    def index_at(self, x: float) -> int:
        """The symbol at a place, or else the nearest one."""
        index = max(0, int(self.started(np.array([x]))[0]) - 1)
        if index + 1 < self.length:
            left, right = self.spans(np.array([index, index + 1]))
            index += bool(left[1] - x < x - right[0])
        return index

    def columns(self, low: float, high: float, pixels: float) -> Columns:
        """Divide what is in view, and a symbol beyond each end, so that none is left out.

        The columns stand at multiples of their width, so that they hold still during a pan.
        """
        step = (high - low) / max(pixels, 1)
        edges = np.arange(math.floor(low / step), math.ceil(high / step) + 1, dtype=float) * step
        inner = self.started(edges)
        outer = np.clip([inner[0] - 2, inner[0] - 1, inner[-1] + 1], 0, self.length)
        bounds = np.union1d(inner, outer)
        return Columns(bounds, self.spans(bounds[:-1]).left, self.spans(bounds[1:] - 1).right)


def timeline_of(sequence: CodedSequence) -> Timeline:
    part = sequence.part
    assert isinstance(part, Channel)
    return sequence.document.timelines[part.piece]


def piece_of(sequence: CodedSequence) -> list[Channel]:
    """Every channel that sounds together with a MIDI sequence, its own included."""
    own = sequence.part
    assert isinstance(own, Channel)
    return [p for p in sequence.document.parts if isinstance(p, Channel) and p.piece == own.piece]


def piece_ruler(sequence: CodedSequence, name: RulerName) -> Ruler:
    """A ruler of time that is the same for all channels of a piece."""
    end = max(float(channel.notes.end_seconds.max(initial=0)) for channel in piece_of(sequence))
    return Ruler.of_time(name, timeline_of(sequence), end)


def make_axis(sequence: CodedSequence, name: RulerName = "position") -> Axis:
    """The axis of that name. Only music has any other than position."""
    length, notes = len(sequence), sequence.notes
    high = max(length, 1) + 0.5
    if notes is None or sequence.note_index is None:
        unit = "residues" if sequence.kind == "fasta" else "symbols"
        return Axis(Ruler("position", f"Position ({unit})", 0.5, high), length)
    first_symbol = np.searchsorted(sequence.note_index, np.arange(len(notes) + 1))
    onsets = np.flatnonzero(np.diff(notes.start, prepend=notes.start[:1] - 1))
    if name == "position":
        places = np.append(first_symbol[onsets], length) + 0.5
        times = np.append(notes.start_seconds[onsets], notes.end_seconds.max(initial=0))
        timeline = timeline_of(sequence)
        ruler = Ruler(name, "Position (symbols)", 0.5, high, timeline, (places, times))
        return Axis(ruler, length, None, _between(first_symbol[:-1], first_symbol[1:]))
    sounding, ruler = _sounding(notes, name), piece_ruler(sequence, name)
    symbols = _share_out(sounding, onsets, np.append(first_symbol[onsets], length), ruler)
    return Axis(ruler, length, symbols, sounding)


def _between(start: Int64s, stop: Int64s) -> Spans:
    """The symbols `[start, stop)` on the ruler of positions."""
    return Spans(np.add(start, 0.5), np.add(stop, 0.5))


def _sounding(notes: Notes, name: RulerName) -> Spans:
    if name == "seconds":
        return Spans(notes.start_seconds, notes.end_seconds)
    return Spans(notes.start_beats, notes.end_beats)


def _share_out(notes: Spans, onsets: Int64s, first_symbol: Int64s, ruler: Ruler) -> Spans:
    """Spread each onset's symbols evenly until the next onset, or until a long rest begins."""
    start = notes.left[onsets]
    longest = np.maximum(np.maximum.reduceat(notes.right, onsets), start + _SHORT_REST[ruler.name])
    end = np.minimum(longest, np.append(start[1:], max(ruler.high, start[-1] + 1e-3)))
    counts = np.diff(first_symbol)
    width = np.repeat((end - start) / np.maximum(counts, 1), counts)
    rank = np.arange(first_symbol[-1]) - np.repeat(first_symbol[:-1], counts)
    left = np.repeat(start, counts) + rank * width
    return Spans(left, left + width)
