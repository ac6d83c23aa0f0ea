import threading

import pytest
from PySide6.QtWidgets import QMessageBox

from tests.gui.user import banner, choose, click_cell, enter, library_rows, pick, press
from tests.samples import STORED
from vmm_gui.widgets.dialogs import write_in_background

Button = QMessageBox.StandardButton


@pytest.fixture
def scored(window, by_hand, opened, settle, fasta):
    opened(fasta)
    pick(window.predict_panel.algorithm, "ppm-c")
    enter(window.predict_panel.form.editors["order"], "2")
    press(window, "Ctrl+R")
    settle()


def test_a_workspace_brings_all_back_without_its_sources(
    window, state, scored, opened, settle, answers, fasta, tmp_path
):
    state.set_option("compare/algorithms", ["lz78", "ppm-c"])
    press(window, "Ctrl+2")
    press(window, "Ctrl+R")
    settle()
    click_cell(window.library.table, 2)

    def seen():
        cells = [[cell.mean for cell in row.cells] for row in window.compare.table.rows.rows]
        summary = window.predict_panel.summary
        return library_rows(window), cells, summary.mean.text(), summary.made_by.text(), window.page

    before = seen()
    answers.choose(tmp_path / "work")
    press(window, "Ctrl+S")
    settle()
    assert not window.isWindowModified()
    fasta.unlink()
    press(window, "Ctrl+N")
    settle()
    assert not state.results and window.welcome.isVisible()
    opened(tmp_path / "work.vmmw")
    assert seen() == before
    assert window.predict_panel.form.editors["order"].value() == 2
    assert window.windowTitle().startswith("work")
    assert not (state.stale or state.unsaved or answers.questions)


def test_a_workspace_of_version_1_opens_with_its_choices_and_results(window, state, opened):
    opened(STORED / "workspace-1.vmmw")
    assert len(state.results) == 4 and not (state.stale or state.unsaved)
    assert window.predict_panel.algorithm.currentData() == "ppm-c"
    assert window.predict_panel.tune_box.isChecked() and window.predict.sequence_view.isVisible()
    assert window.classify.tabs.classes.form.folds.value() == 3


@pytest.mark.parametrize("keys", ["Ctrl+N", "Ctrl+Q"])
@pytest.mark.parametrize("button", [Button.Cancel, Button.Save])
def test_results_stay_unless_they_are_given_up(
    window, state, scored, settle, answers, keys, button
):
    answers.button = button  # After Save, the file dialog is cancelled.
    press(window, keys)
    settle()
    assert len(answers.questions) == 1
    assert window.isVisible() and state.run


def test_saving_on_the_way_out(window, scored, settle, answers, tmp_path):
    answers.button = Button.Save
    answers.choose(tmp_path / "no such folder" / "work.vmmw")
    window.close()
    settle()
    assert window.isVisible() and "work.vmmw" in banner(window)
    answers.choose(tmp_path / "work.vmmw")
    window.close()
    settle()
    assert not window.isVisible() and (tmp_path / "work.vmmw").exists()


def test_closing_waits_for_a_file_that_is_being_written(window, state, settle, tmp_path):
    go, path = threading.Event(), tmp_path / "out.txt"
    write_in_background(state, str(path), lambda _: go.wait(60) and path.write_text("whole"))
    assert not window.close()
    go.set()
    settle()
    assert not window.isVisible() and path.read_text() == "whole"


def test_a_damaged_workspace_changes_nothing(
    window, state, scored, opened, settle, answers, tmp_path
):
    path, run = tmp_path / "work.vmmw", state.run
    answers.choose(path)
    choose(window, "file", "save the workspace as")
    settle()
    path.write_bytes(path.read_bytes()[:-40])
    opened(path)
    assert "damaged" in banner(window) and state.run is run


def test_options_of_the_wrong_kind_fall_back_to_defaults(window, state, scored, settle):
    keys = [*state.options, "page", "predict/protocol", "predict/fraction", "compare/algorithms"]
    for value in ("nonsense", -3, 1e300, [{}], None):
        state.restore_options(dict.fromkeys(keys, value))
        settle()
        assert window.runner.spec.algorithm == "match"
        assert window.runner.training.protocol.fraction == 0.5
        assert window.page is window.predict
