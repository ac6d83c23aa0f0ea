import shutil

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.user import banner, choose, click, click_cell, enter, library_rows, pick, press
from tests.samples import CANON, write_fasta

pytestmark = pytest.mark.usefixtures("by_hand")


def names(sequences):
    return [sequence.name for sequence in sequences]


def test_the_menu_opens_files_and_lists_their_sequences(window, settle, answers, fasta):
    answers.choose(fasta)
    press(window, "Ctrl+O")
    settle()
    assert library_rows(window) == [
        ("three.fa", "620", ""),
        ("p1", "300", ""),
        ("p2", "200", ""),
        ("p3", "120", ""),
    ]


def test_a_folder_opens_whole_and_its_report_adds_up(window, state, settle, answers, tmp_path):
    folder = tmp_path / "mixed é"
    folder.mkdir()
    shutil.copy(CANON, folder / "canon.mid")
    (folder / "broken.mid").write_bytes(b"not music")
    (folder / "some.fa").write_text(">full\nACDEFGHIKLMNPQ\n>empty\n>short\nW\n")
    answers.choose(folder)
    choose(window, "file", "open a folder")
    settle()
    assert "broken.mid" in banner(window)
    state.set_option("predict/algorithm", "lz78")
    choose(window, "library", "select all")
    click(window.predict_panel.run_button)
    settle()
    click(window.status.report_button)
    report = window.report.text.toPlainText()
    assert "3 found, 2 read, 1 skipped" in report
    assert "7 found, 6 loaded, 1 skipped" in report
    assert "6 found, 5 scored, 1 skipped" in report
    assert all(words in report for words in ("broken.mid", "empty", "too short"))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("gone.fa", None),
        ("empty.fa", b""),
        ("fake.mid", b"text"),
        ("x.vmmw", b"PK"),
        ("x.vmmm", b""),
    ],
)
def test_a_bad_file_is_named_and_the_rest_stays(
    window, state, opened, fasta, tmp_path, name, content
):
    opened(fasta)
    before = state.sequences
    if content is not None:
        (tmp_path / name).write_bytes(content)
    opened(tmp_path / name)
    assert name in banner(window)
    assert state.sequences == before == state.selection


def test_tokens_are_opened_as_such(window, state, settle, answers, tmp_path):
    (tmp_path / "chords.txt").write_text("C F G C\nAm F G\n")
    answers.choose(tmp_path / "chords.txt")
    choose(window, "file", "open as", "files", "tokens")
    settle()
    assert [(sequence.kind, len(sequence)) for sequence in state.sequences] == [
        ("tokens", 4),
        ("tokens", 3),
    ]
    (tmp_path / "more.txt").write_text("C G\n")
    answers.choose(tmp_path / "more.txt")
    pick(window.predict_panel.training.kind, "train")
    click(window.predict_panel.training.add_button)
    settle()
    assert [sequence.kind for sequence in state.training] == ["tokens"]
    choose(window, "library", "read text again as bytes")
    settle()
    assert [document.kind for document in state.documents] == ["bytes", "tokens"]


def test_rows_are_selected_by_mouse_and_keyboard(window, state, opened, fasta):
    opened(fasta)
    table = window.library.table
    click_cell(table, 1)
    click_cell(table, 3, modifier=Qt.KeyboardModifier.ControlModifier)
    assert names(state.selection) == ["p1", "p3"]
    QTest.keyClick(table, Qt.Key.Key_Up)
    assert names(state.selection) == ["p2"]
    QTest.keyClick(table, Qt.Key.Key_Home)
    assert state.selection == state.sequences
    QTest.keyClick(table, Qt.Key.Key_Left)
    assert len(library_rows(window)) == 1


def test_many_records_are_filtered_and_only_those_in_sight_are_drawn(
    window, state, opened, tmp_path, monkeypatch
):
    model, asked = window.library.table.library, set()
    texts = model.texts
    monkeypatch.setattr(model, "texts", lambda number: asked.add(number) or texts(number))
    opened(write_fasta(tmp_path / "many.fa", *["ACDEFGHIKL"] * 20_000))
    window.grab()
    assert model.rowCount() == 20_001 and 0 < len(asked) < 100
    press(window, "Ctrl+F")
    enter(window.focusWidget(), "P1999")
    assert names(state.selection) == ["p1999", *(f"p1999{digit}" for digit in range(10))]
    assert window.library.browser.tally.text() == "11 of 20,000 match, 11 selected"


def test_a_file_opened_again_is_read_afresh_and_can_be_removed(
    window, state, opened, fasta, settle
):
    opened(fasta, CANON)
    opened(write_fasta(fasta, "ACDEFGHIKL"))
    assert [len(document.parts) for document in state.documents] == [1, 4]
    window.library.table.setFocus()
    press(window, "Del")
    settle()
    assert [document.name for document in state.documents] == ["pachelbel_canon.mid"]


def test_the_encoding_changes_the_symbols_and_keeps_the_selection(window, state, opened, settle):
    opened(CANON)
    click_cell(window.library.table, 2)
    notes = len(state.selection[0].notes)
    pick(window.library.encoding, "interval")
    click(window.library.melody)
    settle()
    (selected,) = state.selection
    assert (selected.index, selected.encoding.name, selected.encoding.melody) == (
        1,
        "interval",
        True,
    )
    assert library_rows(window)[2][1] == f"{notes - 1:,}"


def test_recent_files_open_again(window, state, opened, settle, fasta):
    opened(fasta)
    press(window, "Ctrl+N")
    assert window.welcome.isVisible() and not state.documents
    choose(window, "file", "open recent", "three.fa")
    settle()
    assert len(state.sequences) == 3


def test_names_are_never_markup(window, opened, tmp_path):
    (tmp_path / "tags.fa").write_text("><b>bold</b>\nACDXFGHIKL\n><i>none</i>\n")
    opened(tmp_path / "tags.fa")
    model = window.library.table.library
    assert "&lt;b&gt;bold" in model.data(model.index(0, 0), Qt.ItemDataRole.ToolTipRole)
    press(window, "Ctrl+I")
    assert "<i>none</i>" in window.report.text.toPlainText()
