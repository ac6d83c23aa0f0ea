import pytest

from tests.encodings.test_encode import TUNE
from tests.formats.samples import END, midi
from vmm_core.encodings.describe import (
    bar_and_beat,
    code_label,
    describe_position,
    sequence_text,
    symbol_labels,
)
from vmm_core.encodings.encode import encode
from vmm_core.encodings.sequence import Encoding


def test_positions_in_the_papers_encoding(read):
    (sequence,) = encode([read("a.mid", TUNE)])
    assert symbol_labels(sequence, 3, 7) == ["1", "0", "0", ":"]
    assert describe_position(sequence, 3) == "velocity of note 1, G4, bar 1 beat 1"
    assert describe_position(sequence, 33) == "gap before note 3, D5, bar 1 beat 2.5"


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("pitch", "G4 C4 D5 E4"),
        ("pitch-class", "G C D E"),
        ("interval", "-7 +14 -10"),
        ("inter-onset", "0 3/2 1/3"),
    ],
)
def test_values_for_people(read, name, labels):
    (sequence,) = encode([read("a.mid", TUNE)], Encoding(name))
    assert [code_label(sequence, code) for code in sequence.codes] == labels.split()
    assert describe_position(sequence, len(sequence) - 1) == "note 4, E4, bar 1 beat 2.83"


def test_bars_count_the_beats_of_their_signature(read):
    track = f"00 90 3c 50  60 ff 58 04 06 03 18 08  84 40 80 3c 00 {END}"
    (timeline,) = read("a.mid", midi(track)).timelines
    places = [bar_and_beat(timeline, beats) for beats in (0, 0.5, 1, 3.5, 4)]
    assert places == [(1, 1), (1, 1.5), (2, 1), (2, 6), (3, 1)]


def test_residues_keep_their_letters(read):
    (sequence,) = encode([read("a.fa", ">a\nLX*U\n")])
    assert sequence_text(sequence) == "LX*U"
    assert [describe_position(sequence, at) for at in (0, 3)] == ["Leu 1", "Sec 4"]


def test_bytes_stay_on_one_line(read):
    (sequence,) = encode([read("a", b"a \n\\\xe9", "bytes")])
    assert sequence_text(sequence) == r"a \n\\\xe9"
    labels = [code_label(sequence, code) for code in sequence.codes]
    assert labels == ["a", "space", "newline", "\\", "0xE9"]
