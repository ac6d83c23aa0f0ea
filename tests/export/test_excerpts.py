import wave

import numpy as np
import pytest

from tests.evaluation.inspection.made import write_notes, write_waltz
from vmm_core.errors import Cancelled, LimitError
from vmm_core.export.audio import RATE, sample_count, synthesise, write_wav
from vmm_core.export.excerpt import Excerpt
from vmm_core.export.midi_file import write_midi
from vmm_core.formats.load import read_file
from vmm_core.progress import Progress


def excerpt_of(path, start, stop):
    document = read_file(path)
    return Excerpt(document.parts, document.timelines[0], start, stop)


def sound(excerpt, block=RATE):
    return np.concatenate(list(synthesise(excerpt, block)))


@pytest.fixture
def waltz(tmp_path):
    return write_waltz(tmp_path / "waltz.mid")


def test_notes_sound_at_their_pitch_and_time(tmp_path):
    path = write_notes(tmp_path / "a.mid", (1, 0, [(0, 1, 69), (2, 1, 81)]))
    samples = sound(excerpt_of(path, 0, 1.5))
    for start, hertz in ((0, 440), (RATE, 880)):
        spectrum = np.abs(np.fft.rfft(samples[start : start + RATE // 2]))
        assert 2 * spectrum.argmax() == hertz
    assert not samples[round(0.6 * RATE) : RATE].any()


def test_the_size_of_the_blocks_does_not_change_the_sound(waltz):
    excerpt = excerpt_of(waltz, 0.7, 3.2)
    np.testing.assert_array_equal(sound(excerpt, 1000), sound(excerpt))


def test_a_wav_file_holds_the_sound(waltz, tmp_path):
    excerpt = excerpt_of(waltz, 3, 5)
    write_wav(excerpt, tmp_path / "a.wav")
    with wave.open(str(tmp_path / "a.wav")) as file:
        assert file.getparams()[:4] == (1, 2, RATE, sample_count(excerpt))
        samples = np.frombuffer(file.readframes(10 * RATE), "<i2")
    np.testing.assert_array_equal(samples, sound(excerpt))
    assert 5000 < np.abs(samples).max() <= 32_000


def test_a_cancelled_or_oversized_wav_leaves_the_old_file(waltz, tmp_path):
    path, progress = tmp_path / "a.wav", Progress()
    path.write_text("old")
    progress.cancel()
    with pytest.raises(Cancelled):
        write_wav(excerpt_of(waltz, 0, 5), path, progress)
    with pytest.raises(LimitError, match="13 hours"):
        write_wav(excerpt_of(waltz, 0, 14 * 3600), path)
    assert path.read_text() == "old"


def test_a_whole_piece_comes_back_from_its_midi_file(waltz, tmp_path):
    excerpt = excerpt_of(waltz, 0, 36)
    write_midi(excerpt, tmp_path / "a.mid")
    for old, new in zip(excerpt.channels, read_file(tmp_path / "a.mid").parts, strict=True):
        assert (old.channel, old.instrument) == (new.channel, new.instrument)
        for name in ("pitch", "velocity", "start_seconds", "end_seconds"):
            np.testing.assert_array_equal(getattr(old.notes, name), getattr(new.notes, name))


def test_an_excerpt_cuts_its_notes_and_keeps_tempo_and_bar_lines(tmp_path):
    notes = [(0, 1, 50), (1, 3, 60), (4, 1, 62), (5, 4, 64), (9, 1, 70)]
    path = write_notes(tmp_path / "a.mid", (1, 0, notes), tempos=((0, 500_000), (4, 1_000_000)))
    write_midi(excerpt_of(path, 1, 5), tmp_path / "b.mid")  # From beat 2 to beat 7.
    document = read_file(tmp_path / "b.mid")
    cut = document.parts[0].notes
    assert cut.pitch.tolist() == [60, 62, 64]
    assert (cut.start_seconds.tolist(), cut.end_seconds.tolist()) == ([0, 1, 2], [1, 2, 4])
    assert document.timelines[0].bar_starts[:3].tolist() == [0, 1, 4]


def test_a_rest_saves_as_silence(tmp_path):
    path = write_notes(tmp_path / "a.mid", (1, 0, [(0, 1, 60), (20, 1, 60)]))
    excerpt = excerpt_of(path, 2, 3)
    assert len(sound(excerpt)) == sample_count(excerpt) and not sound(excerpt).any()
