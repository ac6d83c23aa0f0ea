import pytest

from tests.evaluation.inspection.made import write_notes
from vmm_core.encodings.spelling import pitch_name
from vmm_core.formats.load import read_file


@pytest.mark.parametrize(
    "names",
    [
        "D4 E4 F#4 G4 A4 B4 C#5",
        "C4 D4 Eb4 F4 G4 Ab4 B4",
        "A4 B4 C5 D5 E5 F5 G#5",
        "D4 E4 F4 G4 A4 Bb4 C#5",
        "Db4 Eb4 F4 Gb4 Ab4 Bb4 C5",
        "B3 C#4 D#4 E4 F#4 G#4 A#4",
    ],
)
def test_a_scale_is_spelled_in_its_key(names, tmp_path):
    pitches = [
        12 * int(name[-1]) + 12 + "C D EF G A B".index(name[0]) + ("#" in name) - ("b" in name)
        for name in names.split()
    ]
    tune = [(beat, 1, pitch) for beat, pitch in enumerate(pitches + pitches[0:5:2])]
    drums = [(beat, 1, 42) for beat in range(40)]
    document = read_file(write_notes(tmp_path / "a.mid", (1, 0, tune), (10, 0, drums)))
    assert [pitch_name(document, pitch) for pitch in pitches] == names.split()


def test_a_quartet_in_c_minor_has_flats(corpora):
    document = read_file(corpora / "midi" / "pieces" / "beethoven_quartet_op18no4_mvt1.mid")
    assert [pitch_name(document, pitch) for pitch in (63, 66, 68)] == ["Eb4", "F#4", "Ab4"]
