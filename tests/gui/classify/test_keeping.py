"""Exports, the copied command, saved classifiers and workspaces."""

import shlex
from xml.etree import ElementTree

import numpy as np
from PySide6.QtGui import QImage

from tests.evaluation.classification.simulated import scop_records, write_fasta
from tests.gui.user import run_copied_command
from vmm_core import load_model
from vmm_core.cli.main import main
from vmm_core.export.classification import prediction_table
from vmm_core.export.csv_file import PLAIN, csv_text


def lines(path):
    return path.read_text(encoding="utf-8-sig").splitlines()


def test_the_exports_equal_those_of_the_copied_command(user, proteins, answers, tmp_path, capsys):
    user.open(proteins)
    user.pick(user.form.split, "Whole families")
    user.page.algorithms.choices.set_tune(True)
    user.classify("ppm-c")
    run_copied_command(user.window, capsys, "--out", str(tmp_path / "line"))
    commands = user.page.commands
    for action, name in (
        (commands.summary, "summary"),
        (commands.predictions, "predictions"),
        (commands.class_scores, "classes"),
        (commands.tuning, "tuning"),
        (commands.matrix, "confusion_ppm-c_a"),
    ):
        answers.choose(tmp_path / name)
        user.choose(action)
        assert lines(tmp_path / f"{name}.csv") == lines(tmp_path / "line" / f"{name}.csv")
    answers.choose(tmp_path / "window")
    user.choose(commands.everything)
    written = ({f.name: lines(f) for f in (tmp_path / d).iterdir()} for d in ("window", "line"))
    assert next(written) == next(written)


def test_the_matrix_and_the_plot_export_as_pictures(user, result, answers, tmp_path):
    commands = user.page.commands
    answers.choose(tmp_path / "matrix.svg")
    user.choose(commands.picture)
    texts = {
        text.strip() for text in ElementTree.parse(tmp_path / "matrix.svg").getroot().itertext()
    }
    assert {"True fold", "Predicted fold", "a.1", "a.2", "a.10"} <= texts
    assert not commands.loss_picture.isEnabled()
    user.go_to("Predictions")
    user.click_cell(user.tabs.predictions.table, 0)
    answers.choose(tmp_path / "loss.png")
    user.choose(commands.loss_picture)
    assert QImage(str(tmp_path / "loss.png")).size() == user.tabs.loss.figure.size() * 2


def test_a_saved_classifier_gives_the_same_numbers_everywhere(
    user, result, answers, tmp_path, capsys
):
    saved, queries = tmp_path / "folds.vmmc", [r for _, r in scop_records(change=0.2)[::7]]
    answers.choose(saved)
    user.choose(user.page.commands.save)
    user.window.workspaces.start_afresh()
    user.settle()
    answers.choose("a file that nobody should be asked for")
    user.open(
        write_fasta(tmp_path / "new.fa", [(f"q{n}", r) for n, r in enumerate(queries)]), saved
    )
    assert (
        user.tabs.classes.headline.text() == "9 new sequences against the 5 classes of folds.vmmc"
    )
    assert answers.paths
    applied = user.classify()
    assert applied.runs[0].spec.algorithm == "ppm-c" and user.tabs.predictions.isVisible()

    in_python = np.sort(load_model(saved).class_losses(queries))
    assert in_python.tolist() == applied.runs[0].outcomes[0].bits.tolist()
    assert main(shlex.split(user.page.command())[1:]) == 0
    printed = capsys.readouterr().out
    assert printed.splitlines() == csv_text(prediction_table(applied), PLAIN).splitlines()

    user.go_to("Classes")
    user.click(user.form.forget)
    assert user.page.algorithms.isVisible()


def test_a_damaged_classifier_is_refused_by_name(user, proteins, answers, tmp_path):
    user.open(proteins)
    (tmp_path / "bad.vmmc").write_bytes(b"PK not a classifier")
    answers.choose(tmp_path / "bad.vmmc")
    user.choose(user.page.commands.apply)
    assert "bad.vmmc" in user.tabs.classes.account.text() and user.form.forget.isVisible()


def test_a_result_survives_a_workspace_without_its_file(user, result, answers, tmp_path):
    def seen():
        user.go_to("Summary")
        summary = user.read(user.tabs.summary.overall)
        user.go_to("Confusion matrix")
        user.click_cell(user.tabs.confusion.members, 0)
        return summary, user.tabs.loss.verdict.text(), user.page.command()

    before = seen()
    answers.choose(tmp_path / "work")
    user.window.workspaces.save()
    user.settle()
    saved = user.window.workspaces.path
    user.window.workspaces.start_afresh()
    user.settle()
    assert user.page.command() is None
    (tmp_path / "folds.fa").unlink()
    user.open(saved)
    assert seen() == before and not user.page.stale_note.isVisible()
