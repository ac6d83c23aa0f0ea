"""The encodings that give one symbol a note."""

from typing import Final

import numpy as np

from vmm_core.alphabet import Symbol
from vmm_core.arrays import Int64s
from vmm_core.encodings.sequence import EncodingName
from vmm_core.formats.music import Notes

STEPS_PER_BEAT: Final = 24
"""The grid of time values. It holds both thirty-second notes and their triplets."""

TIME_ENCODINGS: Final = ("duration", "inter-onset")


def melody(notes: Notes) -> Notes:
    """The highest note at each onset."""
    return notes.take(np.diff(notes.start, prepend=-1) != 0)


def note_values(notes: Notes, name: EncodingName) -> Int64s:
    """A value for each note; or for each but the first, where it compares two notes."""
    pitch = notes.pitch.astype(np.int64)
    if name == "pitch-class":
        return pitch % 12
    if name == "interval":
        return np.diff(pitch)
    if name == "duration":
        return np.maximum(_steps(notes.end_tick - notes.start_tick, notes.ticks_per_beat), 1)
    if name == "inter-onset":
        return _steps(np.diff(notes.start_tick), notes.ticks_per_beat)
    return pitch


def value_symbol(value: int, name: EncodingName) -> Symbol:
    """A value as a symbol. Times are decimal beats, as a spreadsheet takes "1/2" for a date.

    >>> value_symbol(8, "duration"), value_symbol(48, "duration"), value_symbol(-2, "interval")
    ('0.333', '2', -2)
    """
    if name in TIME_ENCODINGS:
        return f"{value / STEPS_PER_BEAT:.3f}".rstrip("0").rstrip(".")
    return value


def _steps(ticks: Int64s, ticks_per_beat: int) -> Int64s:
    return (2 * STEPS_PER_BEAT * ticks + ticks_per_beat) // (2 * ticks_per_beat)
