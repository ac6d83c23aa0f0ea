"""Saying what the classes are, and running."""

import threading
from pathlib import Path

import pytest
from PySide6.QtCore import Qt

from tests.evaluation.classification.simulated import scop_records, write_composers, write_fasta
from tests.formats.loopback import serve
from vmm_gui.classify import page as page_module

server = pytest.fixture(serve, name="server")


def sizes(user):
    return [tuple(row[:-2]) for row in user.read(user.tabs.classes.table)]


def test_the_preview_accounts_for_every_record_before_any_run(user, tmp_path):
    records = scop_records(("a.2", "a.10")) + scop_records(["a.3"], members=1, seed=1)
    user.open(write_fasta(tmp_path / "x.fa", [*records, records[0], ("bare", "ACDEF")]))
    assert sizes(user) == [("a.2", "12"), ("a.10", "12")]
    assert user.tabs.classes.account.text() == (
        "29 sequences found, 24 kept; left out: 1 with no SCOP fold, "
        "1 identical to an earlier one, 3 in classes of fewer than 10 (1 class)."
    )
    assert user.form.flattery.isVisible() and not user.tabs.bar.isTabEnabled(1)

    user.type(user.form.min_members, ["3", Qt.Key.Key_Return])
    assert sizes(user) == [("a.2", "12"), ("a.3", "3"), ("a.10", "12")]
    user.pick(user.form.level, "Superfamily")
    assert sizes(user)[:2] == [("a.2.1", "8"), ("a.2.2", "4")]


def test_families_are_held_out_and_an_impossible_split_is_explained(user, proteins):
    user.open(proteins)
    user.pick(user.form.split, "Whole families")
    assert sizes(user)[0] == ("a.1", "3", "12")
    assert user.classify("ppm-c").dataset.design.split == "family"
    user.go_to("Classes")
    user.pick(user.form.level, "Family")
    assert "leaves nothing to learn" in user.tabs.classes.account.text()
    assert user.form.split.isVisible() and user.form.level.isVisible()


def test_a_pattern_labels_and_a_wrong_one_is_explained(user, proteins):
    user.open(proteins)
    user.pick(user.form.labels, "A pattern")
    user.type(user.form.pattern, [*" ([ab]", Qt.Key.Key_Return])
    assert "is wrong" in user.tabs.classes.account.text()
    user.type(user.form.pattern, " ([ab])")
    assert user.classify("lz78").dataset.classes == ("a", "b")


def test_a_table_labels_bare_records_and_is_read_again_on_a_run(user, answers, tmp_path):
    records = [(f"p{n}", r) for n, (_, r) in enumerate(scop_records(("a.1", "a.2")))]
    user.open(write_fasta(tmp_path / "bare.fa", records))
    assert "carry no labels" in user.tabs.classes.account.text()
    table = tmp_path / "labels.csv"
    table.write_text("id;label\n" + "".join(f"p{n};{'xy'[n // 12]}\n" for n in range(24)))
    answers.choose(table)
    user.pick(user.form.labels, "A table")
    assert sizes(user) == [("x", "12"), ("y", "12")]
    assert not user.form.split.isVisible()
    table.write_text(table.read_text().replace(";y", ";<b>z"))
    assert user.classify("lz78").dataset.classes == ("<b>z", "x")
    assert sizes(user) == [("<b>z", "12"), ("x", "12")]


def test_a_file_called_test_is_offered_as_the_test_set(user, tmp_path):
    records = scop_records()
    training = [record for number, record in enumerate(records) if number % 4]
    user.open(
        write_fasta(tmp_path / "learn.fa", training),
        write_fasta(tmp_path / "test.fa", records[::4]),
    )
    user.pick(user.form.mode, "A separate test set")
    assert user.form.test.currentText() == "test.fa"
    assert sizes(user)[0] == ("a.1", "3", "9")
    user.classify("ppm-c")
    assert "100.0% of the sequences in the right fold" in user.tabs.summary.headline.text()


def test_new_sequences_get_their_best_classes_and_a_margin(user, answers, tmp_path):
    records = scop_records()
    user.open(write_fasta(tmp_path / "known.fa", records[1:]))
    user.pick(user.form.mode, "New")
    assert "Choose the files" in user.tabs.classes.account.text()
    answers.choose(write_fasta(tmp_path / "new.fa", [("query", records[0][1])]))
    user.pick(user.form.test, "Open files")
    margin = user.classify("ppm-c").runs[0].outcomes[0].margins[0]
    table = user.tabs.predictions.table
    assert table.isVisible() and not user.page.commands.matrix.isEnabled()
    assert user.read(table)[0][:3] == ["query", "a.1", f"{margin:.1f}"]
    user.click_cell(table, 0)
    assert user.tabs.loss.verdict.text().startswith(f"a.1 fits query better, by {margin:.1f} bits")


def test_folders_of_midi_are_classified_a_piece_at_a_time(user, tmp_path):
    user.open(write_composers(tmp_path / "music", pieces=10))
    assert sizes(user) == [("major", "10"), ("minor", "10")]
    assert not user.form.split.isVisible()
    user.classify("ppm-c")
    user.go_to("Confusion matrix")
    assert user.tabs.confusion.pairs_title.text() == "No mistakes"
    user.click_cell(user.tabs.confusion.members, 0)
    assert "in bar" in user.tabs.loss.verdict.text()


def test_a_result_shows_when_its_settings_have_changed(user, result):
    assert not user.page.stale_note.isVisible()
    user.tick("ppm-c")
    assert user.page.stale_note.isVisible()
    user.tick("ppm-c", "lz78")
    assert not user.page.stale_note.isVisible()
    user.go_to("Classes")
    user.press(user.form.seed, Qt.Key.Key_Up)
    assert user.page.stale_note.isVisible()


def test_a_run_with_no_algorithm_is_refused_and_the_result_stays(user, result):
    user.tick()
    assert user.classify() is result
    assert "at least one algorithm" in user.window.banner.message.text()


def test_cancel_stops_the_work_and_keeps_the_result(user, result, qtbot, monkeypatch):
    real, started, ended = page_module.classify, threading.Event(), threading.Event()

    def endless(*arguments):
        started.set()
        try:
            while True:
                real(*arguments)
        finally:
            ended.set()

    monkeypatch.setattr(page_module, "classify", endless)
    qtbot.mouseClick(user.page.panel.run_button, Qt.MouseButton.LeftButton)
    cancel = user.window.status.cancel_button
    qtbot.waitUntil(lambda: started.is_set() and cancel.isVisible(), timeout=60_000)
    user.click(cancel)
    assert ended.wait(60) and user.window.state.classification is result


def test_astral_is_downloaded_and_previewed(user, server):
    records = scop_records()
    server.body = "".join(f">{header}\n{residues}\n" for header, residues in records).encode()
    server.length = len(server.body)
    user.choose(user.page.commands.downloads[0])
    assert user.page.isVisible()
    assert user.tabs.classes.headline.text().startswith("60 sequences in 5 folds")
    assert Path(user.window.state.documents[0].path).read_bytes() == server.body


def test_a_failed_download_says_how_to_get_the_file(user, server):
    server.status = 503
    user.choose(user.page.commands.downloads[1])
    assert "by hand" in user.window.banner.message.text()
    assert not user.window.state.documents
