"""Symbols, notes and predictions in words. All of it is plain text."""

import math
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Floats
from vmm_core.encodings.describe import (
    bar_and_beat,
    code_label,
    describe_position,
    symbol_labels,
)
from vmm_core.encodings.sequence import CodedSequence, Field
from vmm_core.encodings.spelling import pitch_name
from vmm_core.evaluation.explain import Resemblance
from vmm_core.evaluation.inspection.axes import timeline_of
from vmm_core.evaluation.inspection.drums import is_drums, key_name
from vmm_core.evaluation.inspection.notes import Bins, symbols_of_notes
from vmm_core.evaluation.inspection.piece import PieceInspection
from vmm_core.evaluation.inspection.sequence import Inspection
from vmm_core.formats.document import RawBytes

_BYTE_GLYPHS = [chr(b) if 32 <= b < 127 else {9: "→", 10: "¶"}.get(b, "·") for b in range(256)]
THIS_SEQUENCE = "this sequence"
_SHOWN_CONTEXT = 28
_SHOWN_WHOLE = 24
"""The letters in the labels of an alphabet that is shown whole."""
_SHOWN_LIKELIEST = 7


def glyphs(sequence: CodedSequence, start: int, stop: int) -> list[str]:
    """The shortest readable form of each symbol in a stretch."""
    if isinstance(sequence.part, RawBytes):
        return [_BYTE_GLYPHS[byte] for byte in sequence.part.data[start:stop]]
    if sequence.kind != "midi":
        return symbol_labels(sequence, start, stop)
    return [_label(sequence, code) for code in sequence.codes[start:stop].tolist()]


def _label(sequence: CodedSequence, code: int) -> str:
    by_pitch = sequence.encoding is not None and sequence.encoding.name == "pitch"
    if by_pitch and code >= 0 and is_drums(sequence):
        return key_name(sequence, int(sequence.alphabet[code]))
    return code_label(sequence, code)


def span_text(start: int, stop: int) -> str:
    """The positions `[start, stop)`, counted from 1."""
    return f"{start + 1:,}" + f"–{stop:,}" * (stop > start + 1)


def spelled(sequence: CodedSequence, start: int, stop: int) -> str:
    one_a_note = sequence.encoding is not None and sequence.encoding.name != "paper"
    separator = " " if one_a_note or sequence.kind == "tokens" else ""
    return separator.join(glyphs(sequence, start, stop))


def percent(probability: float) -> str:
    """
    >>> percent(0.5), percent(0.0123), percent(0.99999), percent(1e-5)
    ('50%', '1.2%', 'over 99%', '1 in 100,000')
    """
    if probability >= 0.995:
        return "over 99%"
    if probability >= 0.001:
        return f"{100 * probability:.2g}%"
    odds = 1 / max(probability, 1e-300)
    return f"1 in {float(f'{odds:.2g}'):,.0f}" if odds < 1e9 else f"{probability:.1e}"


def place_text(sequence: CodedSequence, index: int) -> str:
    text = describe_position(sequence, index)
    if sequence.notes is not None and sequence.note_index is not None:
        pitch = int(sequence.notes.pitch[sequence.note_index[index]])
        name = pitch_name(sequence.document, pitch)
        text = text.replace(f", {name},", f", {key_name(sequence, pitch)},")
    return text[:1].upper() + text[1:]


def loss_text(inspection: Inspection, index: int) -> str:
    """The symbol with its probability and loss, or why it has none."""
    sequence, bits = inspection.sequence, float(inspection.losses.values[index])
    code = int(sequence.codes[index])
    label = _label(sequence, code) if code >= 0 else glyphs(sequence, index, index + 1)[0]
    if not math.isnan(bits):
        within = f" in “{_field_text(sequence, index)}”" if sequence.fields is not None else ""
        return f"“{label}”{within}: {bits + 0.0:.2f} bits, probability {percent(2.0**-bits)}"
    if inspection.score is None:
        return f"“{label}”: no result yet"
    reason = "in the training part" if index < inspection.training else "outside the alphabet"
    return f"“{label}”: {reason}, so not scored"


def _field_text(sequence: CodedSequence, index: int) -> str:
    """The whole of the number that a symbol of the paper's encoding helps to spell."""
    assert sequence.note_index is not None and sequence.fields is not None
    note = int(sequence.note_index[index])
    start, stop = symbols_of_notes(sequence, note, note + 1)
    own = start + np.flatnonzero(sequence.fields[start:stop] == sequence.fields[index])
    return spelled(sequence, int(own[0]), int(own[-1]) + 1)


class Share(NamedTuple):
    """What one field of a note costs, and its share of the note's loss."""

    words: str
    share: float
    current: bool


def note_split(inspection: Inspection, index: int) -> tuple[str, list[Share]]:
    """The loss of a symbol's note, in all and by field, where the encoding spells several."""
    sequence, losses = inspection.sequence, inspection.notes
    if losses is None or losses.fields is None:
        return "", []
    assert sequence.note_index is not None and sequence.fields is not None
    note, current = sequence.note_index[index], int(sequence.fields[index])
    total = float(losses.total[note])
    if math.isnan(total):
        return "", []
    return f"note: {total:.1f} bits", [
        Share(f"{field.name.lower()} {bits:.1f}", bits / max(total, 1e-9), field == current)
        for field, bits in zip(Field, losses.fields[note].tolist(), strict=True)
    ]


def hover_text(inspection: Inspection, index: int) -> str:
    sequence = inspection.sequence
    total, shares = note_split(inspection, index)
    lines = [place_text(sequence, index), loss_text(inspection, index), total and f"The {total}"]
    lines.append(" + ".join(share.words for share in shares))
    for curve in inspection.curves:
        if curve.number and not math.isnan(bits := curve.losses.values[index]):
            lines.append(f"{curve.name}: {bits:.2f} bits")
    return "\n".join(filter(None, lines))


def context_text(sequence: CodedSequence, index: int, length: int) -> str:
    """The `length` symbols before `index`, or the last of them."""
    if not length:
        return "Context: none, only how common each symbol is"
    start = index - min(length, index, _SHOWN_CONTEXT)
    text = spelled(sequence, start, index)
    if index - start < length or len(text) > _SHOWN_CONTEXT:
        text = "…" + text[-_SHOWN_CONTEXT:]
    return f"Context of {length:,}: “{text}”"


def resemblance_text(sequence: CodedSequence, source: Resemblance) -> str:
    return (
        f"Leans on {source_name(sequence, source)}, position {source.position + 1:,} "
        f"(weight {percent(source.weight)})"
    )


def source_name(sequence: CodedSequence, source: Resemblance) -> str:
    other = source.sequence
    own = isinstance(other, CodedSequence) and other.part is sequence.part
    return THIS_SEQUENCE if own else other.name


def bar_text(bars: Bins, row: int, column: int) -> str:
    notes, scored = int(bars.notes[row, column]), int(bars.scored[row, column])
    if not scored:
        return f"{notes} note{'s' * (notes != 1)}, not scored" if notes else "no note starts here"
    mean = bars.bits[row, column] / scored
    return f"{mean:.1f} bits a note, over {scored} note{'s' * (scored != 1)}"


def cell_text(piece: PieceInspection, bins: Bins, row: int, beats: float | None) -> str:
    """A channel of a piece, and what it plays in the bar or beat at a moment."""
    score = piece.listing.scores[row - 1] if row else None
    lines = [piece.listing.sequences[row - 1].name if row else piece.names[0]]
    if score is not None and score.error:
        lines.append(score.error)
    elif beats is not None:
        column = bins.at(beats)
        timeline = timeline_of(piece.listing.sequences[0])
        bar, beat = bar_and_beat(timeline, float(bins.edges[column]))
        place = f"Bar {bar}" if bins is piece.bars else f"Bar {bar} beat {beat:.3g}"
        lines.append(f"{place}: {bar_text(bins, row, column)}")
    return "\n".join(lines)


def part_name(sequence: CodedSequence, field: Field | None) -> str:
    """What the colour of a note stands for."""
    if sequence.encoding is not None and sequence.encoding.name != "paper":
        return f"note’s {sequence.encoding.name.replace('pitch-', 'pitch ')}"
    return "note" if field is None else f"note’s {field.name.lower()}"


def note_place(sequence: CodedSequence, note: int) -> str:
    assert sequence.notes is not None
    bar, beat = bar_and_beat(timeline_of(sequence), float(sequence.notes.start_beats[note]))
    return f"Bar {bar}:{beat:.3g}"


def note_names(sequence: CodedSequence, start: int, stop: int) -> str:
    assert sequence.notes is not None
    pitches = sequence.notes.pitch[start : min(stop, start + 24)].tolist()
    return (", " if is_drums(sequence) else " ").join(key_name(sequence, p) for p in pitches)


class Outcome(NamedTuple):
    label: str
    probability: float
    actual: bool


def outcomes(sequence: CodedSequence, index: int, probabilities: Floats) -> list[Outcome]:
    """A small alphabet in order. Of a large one: the likeliest, the actual symbol, and the rest."""
    actual = int(sequence.codes[index])
    codes = list(range(len(probabilities)))
    letters = sum(len(_label(sequence, code)) for code in codes[: _SHOWN_WHOLE + 1])
    if letters > _SHOWN_WHOLE or sequence.kind == "tokens":
        codes = np.argsort(-probabilities, kind="stable")[:_SHOWN_LIKELIEST].tolist()
        codes += [actual] * (actual not in codes)
    shown = [Outcome(_label(sequence, c), float(probabilities[c]), c == actual) for c in codes]
    if others := len(probabilities) - len(codes):
        rest = float(np.delete(probabilities, codes).sum())
        shown.append(Outcome(f"{others:,} others", rest, False))
    return shown
