import codecs
import statistics

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox

from tests.gui.user import (
    banner,
    choose,
    click,
    click_cell,
    enter,
    library_rows,
    pick,
    press,
    run_copied_command,
)
from tests.samples import CANON, random_residues, read_rows, write_fasta
from vmm_core.models.registry import ALGORITHMS, model_class
from vmm_gui.examples import EXAMPLES
from vmm_gui.library.picker import TrainingPicker
from vmm_gui.scoring import pace


@pytest.fixture(autouse=True)
def all_is_quick(monkeypatch):
    """What runs by itself must not depend on how busy the machine is."""
    monkeypatch.setattr(pace, "QUICK_SECONDS", 1e9)


@pytest.fixture
def panel(window):
    return window.predict_panel


@pytest.fixture
def ppm(panel, opened, settle, fasta):
    """The three proteins, scored by PPM-C."""
    opened(fasta)
    pick(panel.algorithm, "ppm-c")
    settle()


def means(state):
    return [score.log_loss for score in state.run.scores]


def printed(rows):
    return pytest.approx([float(row["log_loss"]) for row in rows], rel=1e-9)


@pytest.mark.parametrize("number", range(len(EXAMPLES)))
def test_one_click_on_an_example_gives_a_result(window, state, settle, number):
    click(window.welcome.example_buttons[number])
    settle()
    assert state.run.request.protocol.name == EXAMPLES[number].protocol
    assert all(score.scored for score in state.run.scores)
    assert window.predict.isVisible() and window.predict_panel.summary.mean.isVisible()


@pytest.mark.usefixtures("by_hand")
def test_the_best_algorithm_is_preselected(window, panel, opened, settle, fasta, tmp_path):
    opened(CANON)
    assert panel.algorithm.currentData() == "mixture"
    pick(window.library.encoding, "pitch")
    settle()
    assert panel.algorithm.currentData() == "mixture"
    pick(panel.algorithm, "lz78")
    opened(fasta)
    assert panel.algorithm.currentData() == "match"
    (tmp_path / "prose.txt").write_text("It was a dark and stormy night, or so they say.\n")
    opened(tmp_path / "prose.txt")
    assert panel.algorithm.currentData() == "mixture"
    titles = [panel.algorithm.itemText(row) for row in range(panel.algorithm.count())]
    assert titles.index("Mixture") < titles.index("From the paper") < titles.index("LZ78")


@pytest.mark.usefixtures("by_hand")
def test_each_form_follows_its_declaration(panel, opened, fasta):
    opened(fasta)
    for algorithm in ALGORITHMS:
        pick(panel.algorithm, algorithm)
        settings = model_class(algorithm).settings
        assert list(panel.form.editors) == [setting.name for setting in settings]
        assert all("Default" in editor.toolTip() for editor in panel.form.editors.values())


@pytest.fixture(
    params=[
        CANON,
        "midi/pieces/beethoven_quartet_op18no4_mvt1.mid",
        "protein/repeats/titin_human.fa",
    ],
    ids=["canon", "quartet", "titin"],
)
def source(request):
    return CANON if request.param == CANON else request.getfixturevalue("corpora") / request.param


def test_exports_equal_the_command_lines(
    source, window, state, panel, opened, settle, answers, tmp_path, capsys
):
    opened(source)
    for algorithm in ALGORITHMS:
        pick(panel.algorithm, algorithm)
        settle()
        for title, name in (("summary", "summary.csv"), ("per-symbol values", "symbols.csv")):
            answers.choose(tmp_path / name)
            choose(window, "export", title)
            settle()
        rows = run_copied_command(window, capsys, "--symbols", tmp_path / "expected.csv")
        assert [row["algorithm"] for row in rows] == [algorithm] * len(state.sequences)
        assert read_rows((tmp_path / "summary.csv").read_text("utf-8-sig")) == rows
        expected = (tmp_path / "expected.csv").read_bytes()
        assert (tmp_path / "symbols.csv").read_bytes() == codecs.BOM_UTF8 + expected


def test_a_piece_shows_each_channels_mean_and_its_own(window, state, panel, opened):
    opened(CANON)
    piece = statistics.fmean(means(state))
    assert [row[2] for row in library_rows(window)] == [f"{m:.3f}" for m in (piece, *means(state))]
    assert panel.summary.mean.text() == f"{piece:.3f}"
    click_cell(window.library.table, 2)
    assert panel.summary.mean.text() == f"{means(state)[1]:.3f}"
    assert panel.summary.whole.text().startswith(f"The piece: {piece:.3f}")


def test_a_quick_run_follows_its_settings(state, panel, ppm, settle):
    before = means(state)
    enter(panel.form.editors["order"], "1")
    settle()
    assert means(state) != before and not state.stale
    assert "longest context 1" in panel.summary.made_by.text()


def test_a_slow_run_waits_and_its_old_result_is_marked(state, panel, ppm, settle, monkeypatch):
    monkeypatch.setattr(pace, "QUICK_SECONDS", 0)
    run = state.run
    enter(panel.form.editors["order"], "1")
    settle()
    assert state.run is run and "settings have changed" in panel.summary.status.text()
    assert "longest context 5" in panel.summary.made_by.text()
    click(panel.reset_button)
    settle()
    assert not state.stale and not panel.summary.status.isVisible()


@pytest.mark.parametrize(("text", "words"), [("7", "Least probability"), ("0.4", "gamma")])
def test_a_setting_out_of_range_is_explained(window, state, panel, ppm, settle, text, words):
    pick(panel.algorithm, "pst")
    settle()
    run = state.run
    enter(panel.form.editors["gamma"], text)
    press(window, "Ctrl+R")
    settle()
    shown = [label for label in (panel.form.problem, panel.summary.status) if label.isVisible()]
    assert len(shown) == 1 and words in shown[0].text()
    assert state.run is run


def test_a_sequence_too_short_to_split_is_explained(window, panel, opened, tmp_path):
    opened(write_fasta(tmp_path / "one.fa", "W"))
    assert "too short" in window.predict.header.status.text()
    assert "too short" in panel.summary.status.text()


def test_tuning_searches_the_edited_grid(window, state, panel, ppm, settle, capsys):
    click_cell(window.library.table, 1)
    click(panel.tune_box)
    assert panel.form.editors["order"].text().startswith("1, 3, 5")
    enter(panel.form.editors["order"], "0 2; 4")
    settle()
    tuning = state.run.scores[0].stretches[0].fit.tuning
    assert [candidate["order"] for candidate in tuning.candidates] == [0, 2, 4]
    click(panel.summary.tuning_button)
    plot = panel.tuning.plot
    assert f"longest context {tuning.chosen['order']}" in plot.verdict.text()
    assert plot.plot.listDataItems()[0].yData.tolist() == tuning.medians.tolist()
    assert means(state) == printed(run_copied_command(window, capsys))


@pytest.mark.parametrize(
    ("protocol", "field", "value", "scored"),
    [
        ("half", "share", "75", [75, 50, 30]),
        ("segments", "folds", "4", [300, 200, 120]),
        ("sequences", "seed", "3", [300, 200, 120]),
        ("none", None, None, [300, 200, 120]),
    ],
)
def test_what_to_train_on(
    window, state, panel, ppm, settle, capsys, protocol, field, value, scored
):
    pick(panel.training.kind, protocol)
    if field:
        enter(getattr(panel.training, field), value)
    settle()
    assert state.run.request.protocol.name == protocol
    assert [score.scored for score in state.run.scores] == scored
    assert means(state) == printed(run_copied_command(window, capsys))


def test_training_on_other_sequences_and_files(
    window, state, panel, ppm, settle, answers, tmp_path, capsys
):
    pick(panel.training.kind, "train")
    settle()
    assert not panel.run_button.isEnabled()
    click(panel.training.choose_button)
    picker = window.findChild(TrainingPicker)
    picker.browser.table.library.unfold(state.documents)
    click_cell(picker.browser.table, 1)
    click(picker.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok))
    assert "flatters" in panel.training.source.text()
    answers.choose(write_fasta(tmp_path / "more.fa", random_residues(90, seed=9)))
    click(panel.training.add_button)
    settle()
    click_cell(window.library.table, 2)
    click_cell(window.library.table, 3, modifier=Qt.KeyboardModifier.ShiftModifier)
    settle()
    assert [len(sequence) for sequence in state.run.request.training] == [300, 90]
    assert [score.scored for score in state.run.scores] == [200, 120]
    assert means(state) == printed(run_copied_command(window, capsys))


def test_a_saved_model_gives_the_same_numbers(
    window, state, panel, ppm, opened, settle, answers, tmp_path, capsys
):
    click_cell(window.library.table, 1)
    answers.choose(tmp_path / "first")
    choose(window, "model", "train on the selection")
    choose(window, "library", "train on the selection")
    click_cell(window.library.table, 2)
    settle()
    expected = means(state)
    opened(tmp_path / "first.vmmm")
    assert "first.vmmm" in panel.summary.made_by.text() and not panel.algorithm.isEnabled()
    assert means(state) == expected == printed(run_copied_command(window, capsys))


def test_only_a_single_model_can_be_saved_from_a_result(window, ppm, settle, answers, tmp_path):
    choose(window, "model", "save the model")
    assert "Several models" in banner(window)
    click_cell(window.library.table, 1)
    answers.choose(tmp_path / "half.vmmm")
    choose(window, "model", "save the model")
    settle()
    assert (tmp_path / "half.vmmm").exists()


def test_semicolons_come_with_decimal_commas(window, state, ppm, settle, answers, tmp_path):
    answers.choose(tmp_path / "table", filter="semicolons")
    choose(window, "export", "summary")
    settle()
    rows = read_rows((tmp_path / "table.csv").read_text("utf-8-sig"), delimiter=";")
    assert [row["log_loss"] for row in rows] == [
        f"{m:.10g}".replace(".", ",") for m in means(state)
    ]
    choose(window, "export", "use semicolons")
    assert state.dialect.delimiter == ","


def test_an_export_that_fails_says_so(window, ppm, settle, answers, tmp_path):
    answers.choose(tmp_path / "no such folder" / "table.csv")
    choose(window, "export", "summary")
    settle()
    assert "table.csv" in banner(window)


def test_a_file_shows_no_mean_of_different_runs(window, panel, ppm, settle, by_hand):
    assert library_rows(window)[0][2]
    for row, algorithm in ((1, "lz78"), (2, "pst")):
        click_cell(window.library.table, row)
        pick(panel.algorithm, algorithm)
        settle()
        window.runner.run()
        settle()
        assert [bool(mean) for _, _, mean in library_rows(window)] == [False, True, True, True]


def test_settings_for_proteins_show_for_proteins_alone(panel, opened, settle, fasta):
    opened(fasta)
    assert panel.form.editors["gaps"].isVisible() and "gap" in panel.summary.made_by.text()
    opened(CANON)
    pick(panel.algorithm, "match")
    settle()
    shown = [name for name, editor in panel.form.editors.items() if editor.isVisible()]
    assert shown == ["passages"] and "gap" not in panel.summary.made_by.text()
