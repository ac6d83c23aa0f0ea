"""Numbers, pictures and sound, saved from the Export menu."""

import wave
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage

from tests.gui.user import choose, click
from tests.samples import read_rows, run_vmm
from vmm_core.formats.load import read_file
from vmm_gui.theme import DARK


@pytest.fixture
def save(window, answers, settle, tmp_path):
    def save(item, name):
        answers.choose(tmp_path / name)
        choose(window, "export", item)
        settle()
        return tmp_path / name

    return save


def rows_of(path):
    return read_rows(path.read_text("utf-8-sig"))


def words_in(svg):
    return " ".join(ElementTree.parse(svg).getroot().itertext())


def test_the_tables_equal_the_command_line_s(capsys, save, waltz, violin, tmp_path):
    words = ("score", waltz, "--algorithm", "ppm-c", "--symbols", tmp_path / "cli.csv")
    _, summary, _ = run_vmm(capsys, *words)
    symbols = rows_of(tmp_path / "cli.csv")
    assert rows_of(save("summary", "a.csv")) == summary
    assert rows_of(save("per-symbol values as", "b.csv")) == symbols
    own = [row for row in symbols if row["sequence"] == violin.shown.sequence.name]
    assert rows_of(save("per-symbol values of", "c.csv")) == own


def test_the_plot_is_saved_light_and_titled_whatever_the_theme(state, page, save, violin):
    state.set_theme(DARK)
    image = QImage(str(save("plot", "a.png")))
    assert image.width() == 1800 and image.pixelColor(2, 2).name() == "#ffffff"
    words = words_in(save("plot", "a.svg"))
    for expected in (page.caption.title, "PPM-C, trained on the first half", "Uniform 3.58", "Bar"):
        assert expected in words
    assert "Zoom in" not in words


def test_the_heat_map_is_saved(save, piece):
    assert "2: Cello" in words_in(save("plot", "a.svg"))


def test_a_protein_is_saved_with_its_repeats_and_in_rows(run, save, repeats):
    run(repeats)
    assert "8 copies of 33 residues" in words_in(save("plot", "a.svg"))
    assert "× 33)" in words_in(save("wrapped", "b.svg"))


def test_the_selection_is_saved_as_sound_and_as_notes(page, save, violin):
    violin.navigator.select((54, 57))
    with wave.open(str(save("selection as wav", "a.wav"))) as file:
        assert file.getnframes() / file.getframerate() == pytest.approx(1.5, abs=0.05)
    (channel,) = read_file(save("selection as midi", "a.mid")).parts
    assert channel.notes.pitch.tolist() == [95, 49, 83]
    click(page.sound.all_channels)
    assert len(read_file(save("selection as midi", "b.mid")).parts) == 3
