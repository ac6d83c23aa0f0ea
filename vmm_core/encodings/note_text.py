"""The paper's encoding of notes as text (its Appendix B)."""

from typing import NamedTuple

import numpy as np

from vmm_core.alphabet import NOTE_TEXT
from vmm_core.arrays import Bytes, Codes, Int32s, Int64s
from vmm_core.encodings.sequence import Field
from vmm_core.formats.music import Notes

_SILENCE = 128
_COLON, _MINUS = NOTE_TEXT.symbols.index(":"), NOTE_TEXT.symbols.index("-")
_FIELDS = np.array([Field.TIMING] * 3 + [Field.PITCH, Field.VELOCITY, Field.DURATION], np.uint8)
_POWERS_OF_TEN = 10 ** np.arange(1, 19, dtype=np.int64)


class NoteText(NamedTuple):
    codes: Codes
    note_index: Int32s
    fields: Bytes


def note_text(notes: Notes) -> NoteText:
    """Spell each note as `pitch:velocity:duration:`, after `128:0:gap:` if it has a gap."""
    numbers = np.zeros((len(notes), len(_FIELDS)), np.int64)
    numbers[:, 0] = _SILENCE
    numbers[1:, 2] = _milliseconds(notes.start[1:] - notes.end[:-1], notes.units_per_second)
    numbers[:, 3] = notes.pitch
    numbers[:, 4] = notes.velocity
    numbers[:, 5] = _milliseconds(notes.end - notes.start, notes.units_per_second)
    written = np.ones(numbers.shape, bool)
    written[numbers[:, 2] == 0, :3] = False
    note, column = np.nonzero(written)
    codes, widths = _spelled(numbers[written])
    return NoteText(codes, note.astype(np.int32).repeat(widths), _FIELDS[column].repeat(widths))


def _milliseconds(times: Int64s, units_per_second: int) -> Int64s:
    """Rounded exactly, with halves away from zero."""
    seconds, rest = np.divmod(np.abs(times), units_per_second)
    size = 1000 * seconds + (2000 * rest + units_per_second) // (2 * units_per_second)
    return np.asarray(np.sign(times) * size, np.int64)


def _spelled(numbers: Int64s) -> tuple[Codes, Int64s]:
    """The numbers in decimal, each closed by a colon, and how many symbols each takes."""
    sizes = np.abs(numbers)
    widths = np.searchsorted(_POWERS_OF_TEN, sizes, side="right") + 2 + (numbers < 0)
    ends = np.cumsum(widths)
    codes = np.full(int(widths.sum()), _MINUS, np.int32)
    codes[ends - 1] = _COLON
    at = ends - 2
    while at.size:
        sizes, codes[at] = np.divmod(sizes, 10)
        more = sizes > 0
        at, sizes = at[more] - 1, sizes[more]
    return codes, widths.astype(np.int64)
