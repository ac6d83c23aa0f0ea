"""Symbols and positions in words. All of it is plain text, to be escaped where markup is read."""

import math
from fractions import Fraction

import numpy as np

from vmm_core.alphabet import NOTE_TEXT
from vmm_core.arrays import UNSCORED
from vmm_core.encodings.note_text import note_text
from vmm_core.encodings.note_values import STEPS_PER_BEAT, note_values, value_symbol
from vmm_core.encodings.sequence import CodedSequence, Field
from vmm_core.encodings.spelling import pitch_class_names, pitch_name
from vmm_core.formats.document import RawBytes, Record, TokenLine
from vmm_core.formats.music import Channel, Timeline

_BYTE_LABELS = [chr(byte).encode("unicode_escape").decode() for byte in range(256)]
_BYTE_NAMES = {9: "tab", 10: "newline", 13: "return", 32: "space", 92: "\\"}
_NOTE_TEXT = np.frombuffer("".join(map(str, NOTE_TEXT)).encode(), np.uint8)
_FIELD_NAMES = {
    Field.PITCH: "pitch of",
    Field.VELOCITY: "velocity of",
    Field.DURATION: "duration of",
    Field.TIMING: "gap before",
}
_RESIDUE_NAMES = """
A Ala, R Arg, N Asn, D Asp, C Cys, Q Gln, E Glu, G Gly, H His, I Ile, L Leu, K Lys, M Met, F Phe,
P Pro, S Ser, T Thr, W Trp, Y Tyr, V Val, B Asx, Z Glx, J Xle, U Sec, O Pyl, X Xaa, * Stop
"""
_RESIDUES = {pair.split()[0]: pair.split()[1] for pair in _RESIDUE_NAMES.split(",")}


def bar_and_beat(timeline: Timeline, beats: float) -> tuple[int, float]:
    """The bar and the beat, both from 1, of a time in quarter notes. 6/8 counts six beats."""
    starts = timeline.bar_starts
    bar = int(np.searchsorted(starts, beats + 1e-9, side="right")) - 1
    bar = max(0, min(bar, len(starts) - 2))
    if timeline.bar_units is None:
        unit = (starts[bar + 1] - starts[bar]) / timeline.bar_counts[bar]
    else:
        unit = timeline.bar_units[bar]
    return bar + 1, max(0.0, float((beats - starts[bar]) / unit)) + 1


def symbol_labels(sequence: CodedSequence, start: int = 0, stop: int | None = None) -> list[str]:
    """The symbols of a stretch as exports write them, including those that are not scored."""
    part, stretch = sequence.part, slice(start, stop)
    if isinstance(part, Record):
        return list(part.residues[stretch])
    if isinstance(part, TokenLine):
        return list(part.tokens[stretch])
    if isinstance(part, RawBytes):
        return [_BYTE_LABELS[byte] for byte in part.data[stretch]]
    assert sequence.notes is not None and sequence.encoding is not None
    name = sequence.encoding.name
    if name == "paper":
        spelled = sequence if sequence.alphabet == NOTE_TEXT else note_text(sequence.notes)
        return list(_NOTE_TEXT[spelled.codes[stretch]].tobytes().decode())
    values = note_values(sequence.notes, name)[stretch]
    return [str(value_symbol(value, name)) for value in values.tolist()]


def sequence_text(sequence: CodedSequence) -> str:
    """The whole sequence on one line, with spaces between symbols that are words or numbers."""
    one_a_note = sequence.encoding is not None and sequence.encoding.name != "paper"
    return (" " if one_a_note or sequence.kind == "tokens" else "").join(symbol_labels(sequence))


def code_label(sequence: CodedSequence, code: int) -> str:
    """A symbol of the sequence's alphabet, for people: "C#4", "+2", "1/3", "space"."""
    if code == UNSCORED:
        return "?"
    symbol = sequence.alphabet[code]
    name = sequence.encoding.name if sequence.encoding else None
    if sequence.kind == "bytes" and isinstance(symbol, int):
        return _BYTE_NAMES.get(symbol, chr(symbol) if 32 < symbol < 127 else f"0x{symbol:02X}")
    if name == "pitch":
        return pitch_name(sequence.document, int(symbol))
    if name == "pitch-class":
        return pitch_class_names(sequence.document)[int(symbol)]
    if name == "interval":
        return f"{int(symbol):+}" if symbol else "0"
    if name in ("duration", "inter-onset"):
        return str(Fraction(round(float(symbol) * STEPS_PER_BEAT), STEPS_PER_BEAT))
    return str(symbol)


def describe_position(sequence: CodedSequence, index: int) -> str:
    """Where a symbol comes from: "velocity of note 12, G4, bar 3 beat 2", or "Leu 57"."""
    part = sequence.part
    if isinstance(part, Record):
        return f"{_RESIDUES[part.residues[index]]} {index + 1}"
    if isinstance(part, TokenLine):
        return f"token {index + 1}"
    if isinstance(part, RawBytes):
        return f"byte {index + 1}"
    return _describe_note(sequence, part, index)


def _describe_note(sequence: CodedSequence, channel: Channel, index: int) -> str:
    notes = sequence.notes
    assert notes is not None and sequence.note_index is not None
    note = int(sequence.note_index[index])
    timeline = sequence.document.timelines[channel.piece]
    bar, beat = bar_and_beat(timeline, float(notes.start_beats[note]))
    beat = math.floor(beat * 100 + 1e-6) / 100  # Rounding up could name a beat past the bar's end.
    name = pitch_name(sequence.document, int(notes.pitch[note]))
    place = f"note {note + 1}, {name}, bar {bar} beat {beat:g}"
    if sequence.fields is None:
        return place
    return f"{_FIELD_NAMES[Field(sequence.fields[index])]} {place}"
