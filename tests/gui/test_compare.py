import math
import statistics

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from tests.gui.user import LEFT, choose, click, click_cell, enter, pick, press, run_copied_command
from tests.samples import CANON, random_residues, read_rows, write_fasta

TICKED = ("lz78", "ppm-c", "pst")


@pytest.fixture
def page(window, by_hand):
    return window.compare


@pytest.fixture
def compare(window, page, opened, settle):
    """A function that compares three algorithms on all of some files."""

    def run(*paths):
        opened(*paths)
        press(window, "Ctrl+2")
        choose(window, "library", "select all")
        for name, box in page.settings.algorithms.boxes.items():
            if box.isChecked() != (name in TICKED):
                click(box)
        click(page.settings.run_button)
        settle()

    return run


@pytest.fixture
def second(tmp_path):
    return write_fasta(tmp_path / "two.fa", "ACD" * 40, random_residues(90, seed=7))


def column(page, number):
    model = page.table.rows
    return [model.data(model.index(row, number)) for row in range(model.rowCount())]


def test_means_and_marks_agree_with_the_command_line(
    window, page, compare, fasta, second, settle, answers, tmp_path, capsys
):
    compare(fasta, second)
    answers.choose(tmp_path / "table.csv")
    click(page.export_button)
    settle()
    table = read_rows((tmp_path / "table.csv").read_text("utf-8-sig"))
    levels = ["all files", "all sequences", "file", *["sequence"] * 3, "file", *["sequence"] * 2]
    assert [row["level"] for row in table] == levels
    rows = run_copied_command(window, capsys)
    for name in TICKED:
        losses = [float(row["log_loss"]) for row in rows if row["algorithm"] == name]
        files = [losses[:3], losses[3:]]
        groups = [list(map(statistics.fmean, files)), losses, *files]
        for row, group in zip((table[0], table[1], table[2], table[6]), groups, strict=True):
            assert float(row[name]) == pytest.approx(statistics.fmean(group))
            sem = statistics.stdev(group) / math.sqrt(len(group))
            assert float(row[f"{name}_sem"]) == pytest.approx(sem)
    for number, row in enumerate(table):
        ranked = sorted(TICKED, key=lambda name: float(row[name]))
        assert [row["winner"], row["runner_up"]] == ranked[:2]
        assert column(page, 1 + TICKED.index(ranked[0]))[number].endswith("★")


def test_a_header_sorts_and_the_clipboard_follows(page, compare, fasta, settle):
    compare(fasta)
    header = page.table.horizontalHeader()
    for descending in (False, True):
        at = header.rect().center()
        at.setX(header.sectionViewportPosition(1) + 20)
        QTest.mouseClick(header.viewport(), LEFT, pos=at)
        values = [float(text[:5]) for text in column(page, 1)[1:]]
        assert values == sorted(values, reverse=descending)
    click(page.copy_button)
    settle()
    rows = read_rows(QGuiApplication.clipboard().text(), delimiter="\t")
    assert [row["sequence"] for row in rows[1:]] == column(page, 0)[1:]
    click(page.detailed)
    assert column(page, 0) == ["three.fa"]


def test_a_failure_stays_in_its_own_cell(window, page, compare, fasta, settle):
    compare(fasta)
    algorithms = page.settings.algorithms
    click(algorithms.unfold_buttons["pst"])
    enter(algorithms.forms["pst"].editors["gamma"], "0.4")
    assert page.stale_note.isVisible()
    press(window, "Ctrl+R")
    settle()
    assert not page.stale_note.isVisible()
    assert column(page, 3) == ["failed"] * 4
    assert all(text[-1] in "★☆" for text in column(page, 1) + column(page, 2))
    click_cell(page.table, 1, 3, double=True)
    assert "gamma" in page.detail.text() and window.page is page


def test_a_mean_says_what_it_leaves_out(window, page, compare, settle, answers, tmp_path):
    compare(write_fasta(tmp_path / "short.fa", random_residues(50), "W", random_residues(60, 1)))
    assert column(page, 1)[2] == "failed"
    click_cell(page.table, 0, 1)
    assert "over 2 records" in page.detail.text() and "1 not scored" in page.detail.text()
    answers.choose(tmp_path / "scores.csv")
    choose(window, "export", "every score")
    settle()
    assert "leaves out 3 of 9" in window.status.notice.text()


@pytest.mark.parametrize("protocol", ["half", "sequences"])
def test_a_cell_opens_its_plot(window, state, page, compare, fasta, settle, protocol):
    compare(fasta)
    pick(page.settings.training.kind, protocol)
    click(page.settings.algorithms.tune_box)
    press(window, "Ctrl+R")
    settle()
    click_cell(page.table, 2, 2)
    assert "Tuned to longest context" in page.detail.text()
    QTest.keyClick(page.table, Qt.Key.Key_Return)
    settle()
    assert window.page is window.predict and not state.stale
    assert [sequence.name for sequence in state.selection] == ["p2"]
    assert window.predict_panel.algorithm.currentData() == "ppm-c"
    assert window.predict_panel.summary.mean.text() == column(page, 2)[2][:5]


def test_a_cell_still_opens_after_the_encoding_changed(window, state, page, compare, settle):
    compare(CANON)
    pick(window.library.encoding, "pitch")
    settle()
    assert page.stale_note.isVisible()
    click_cell(page.table, 1, 1, double=True)
    settle()
    assert window.predict_panel.summary.mean.text() == column(page, 1)[1][:5]
    assert state.stale and state.selection == state.sequences[:1]
