import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.samples import END, midi
from vmm_core.alphabet import BYTES, NOTE_TEXT, PROTEIN, Alphabet
from vmm_core.encodings.describe import sequence_text, symbol_labels
from vmm_core.encodings.encode import encode, recode
from vmm_core.encodings.note_text import note_text
from vmm_core.encodings.sequence import Encoding, Field
from vmm_core.errors import SettingError
from vmm_core.formats.music import Notes

TUNE = midi(f"""
    00 90 3c 50  00 43 64   # C4 and G4 together
    60 3c 00     00 43 00   # for a beat
    30 4a 50     20 4a 00   # after half a beat, D5 for a third of one
    00 40 50     5f 40 00   # E4 for one tick less than a beat
    {END}
""")
ONE_NOTE = midi(f"00 90 30 50 60 30 00 {END}")


def test_the_papers_encoding_by_hand(read):
    (sequence,) = encode([read("a.mid", TUNE)])
    assert sequence.alphabet == NOTE_TEXT
    assert sequence_text(sequence) == (
        "67:100:500:128:0:-500:60:80:500:128:0:250:74:80:167:64:80:495:"
    )


def naive_text(rows, units):
    """Each symbol with its note and its field."""

    def rounded(time):
        size = math.floor(abs(Fraction(1000 * time, units)) + Fraction(1, 2))
        return size if time > 0 else -size

    for n, (start, length, pitch, velocity) in enumerate(rows):
        if n and (gap := rounded(start - rows[n - 1][0] - rows[n - 1][1])):
            yield from ((symbol, n, Field.TIMING) for symbol in f"128:0:{gap}:")
        for field, value in enumerate((pitch, velocity, rounded(length))):
            yield from ((symbol, n, field) for symbol in f"{value}:")


TIMES = st.integers(0, 9) | st.integers(0, 10**5) | st.integers(0, 10**14)


@given(
    st.lists(st.tuples(TIMES, TIMES, st.integers(0, 127), st.integers(1, 127)), min_size=1),
    st.sampled_from([1000, 2000, 4000, 30_000, 96 * 10**6, 32_767 * 10**6]),
)
def test_the_papers_encoding_equals_a_naive_one(rows, units):
    rows = sorted(rows)
    start, length, pitch, velocity = np.array(rows, np.int64).T
    text = note_text(Notes(pitch, velocity, start, start + length, units, start, start, 1))
    symbols = (NOTE_TEXT[code] for code in text.codes)
    spelled = zip(symbols, text.note_index, text.fields, strict=True)
    assert list(spelled) == list(naive_text(rows, units))


@pytest.mark.parametrize(
    ("name", "melody", "text", "notes"),
    [
        ("pitch", False, "67 60 74 64", [0, 1, 2, 3]),
        ("pitch", True, "67 74 64", [0, 1, 2]),
        ("pitch-class", False, "7 0 2 4", [0, 1, 2, 3]),
        ("interval", False, "-7 14 -10", [1, 2, 3]),
        ("interval", True, "7 -10", [1, 2]),
        ("duration", False, "1 1 0.333 1", [0, 1, 2, 3]),
        ("inter-onset", False, "0 1.5 0.333", [1, 2, 3]),
    ],
)
def test_one_symbol_a_note(read, name, melody, text, notes):
    (sequence,) = encode([read("a.mid", TUNE)], Encoding(name, melody))
    assert sequence_text(sequence) == text
    assert " ".join(str(sequence.alphabet[code]) for code in sequence.codes) == text
    assert (sequence.note_index.tolist(), sequence.fields) == (notes, None)


def test_the_alphabet_spans_all_the_files(read):
    first, second = encode([read("a.mid", TUNE), read("b.mid", ONE_NOTE)], Encoding("pitch"))
    assert first.alphabet == second.alphabet == Alphabet([48, 60, 64, 67, 74])


def test_a_channel_too_short_for_an_encoding_is_an_empty_sequence(read):
    (sequence,) = encode([read("a.mid", ONE_NOTE)], Encoding("interval"))
    assert (len(sequence), len(sequence.notes), sequence_text(sequence)) == (0, 1, "")


def test_each_kind_has_its_own_alphabet(read):
    files = [read("a.fa", ">a\nAXC\n"), read("a", b"\0\xff\0\0"), read("a.tok", "b a\nc b\n")]
    assert [(s.alphabet, s.codes.tolist()) for s in encode(files, Encoding("pitch"))] == [
        (PROTEIN, [0, -1, 1]),
        (BYTES, [0, 255, 0, 0]),
        (Alphabet("abc"), [1, 0]),
        (Alphabet("abc"), [2, 1]),
    ]


def test_thousands_of_tokens(read):
    words = [f"w{n * 7919 % 5000}" for n in range(20_000)]
    (sequence,) = encode([read("a.tok", " ".join(words))])
    assert len(sequence.alphabet) == 5000
    assert [sequence.alphabet[code] for code in sequence.codes] == words


def test_recoding_leaves_unknown_symbols_unscored_but_still_named(read):
    tokens, pitches = encode([read("a.tok", "b a c"), read("a.mid", TUNE)], Encoding("pitch"))
    tokens, pitches = recode(tokens, Alphabet("cbz")), recode(pitches, Alphabet([74, 60]))
    assert (tokens.codes.tolist(), symbol_labels(tokens)) == ([1, -1, 0], ["b", "a", "c"])
    assert (pitches.codes.tolist(), sequence_text(pitches)) == ([-1, 1, 0, -1], "67 60 74 64")


def test_an_unknown_encoding_is_refused():
    with pytest.raises(SettingError, match="Choose from paper"):
        encode([], Encoding("contour"))
