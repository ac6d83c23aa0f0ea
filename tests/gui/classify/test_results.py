"""Reading a result: the tables, the matrix and the loss of one protein."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QWheelEvent
from PySide6.QtWidgets import QApplication, QMenu

from tests.evaluation.classification.simulated import scop_records, write_fasta
from tests.gui.user import choose
from vmm_core.evaluation.classification import metrics
from vmm_gui.theme import DARK

Key = Qt.Key


def commonest_mistake(result, run=1, group=0):
    counts = metrics.confusion(result.dataset.problems[group], result.runs[run].outcomes[group])
    return metrics.most_confused(counts)[0]


def test_the_summary_sets_the_algorithms_side_by_side(user, result):
    summary = user.tabs.summary
    lz78, ppm = (metrics.summarize(result.dataset, run) for run in result.runs)
    assert summary.isVisible() and ppm[-1].error < lz78[-1].error
    assert summary.headline.text().startswith(f"PPM-C put {1 - ppm[-1].error:.1%}")
    overall = user.read(summary.overall)
    assert overall[1][:2] == ["PPM-C", f"{ppm[-1].error:.3f} ± {ppm[-1].sem:.3f}"]
    assert overall[2][:2] == ["Baseline", f"{ppm[-1].baseline_error:.3f}"]
    assert [summary.overall.cells.item(row, 1).font().bold() for row in (0, 1)] == [False, True]
    assert user.read(summary.by_group)[1] == ["Sequences", "36", "24", "60"]
    user.pick(summary.measure, "Own-class loss")
    expected = [f"{row.own_loss:.3f}\n±{row.own_loss_sem:.3f}" for row in lz78]
    assert user.read(summary.by_group)[2] == ["LZ78", *expected]

    assert user.tabs.algorithm.currentText() == "PPM-C"
    user.click_cell(summary.by_group, 2, 2, double=True)
    assert user.tabs.algorithm.currentText() == "LZ78"
    assert user.tabs.confusion.matrix.matrix.classes == ("b.1", "b.2")


def test_a_failing_algorithm_is_marked_and_the_other_stands(user, proteins, state):
    user.open(proteins)
    state.set_option("classify/pst/gamma", 0.2)
    user.classify("ppm-c", "pst")
    assert user.read(user.tabs.summary.overall)[1][:2] == ["PST", "failed"]
    assert "gamma" in user.tabs.summary.failures.text()
    user.classify("pst")
    assert user.tabs.summary.failures.isVisible() and not user.tabs.summary.overall.isVisible()


def test_a_cell_lists_its_proteins_and_a_protein_explains_its_mistake(user, result):
    user.go_to("Confusion matrix")
    view, loss, mistake = user.tabs.confusion, user.tabs.loss, commonest_mistake(result)
    problem, outcome = result.dataset.problems[0], result.runs[1].outcomes[0]
    user.click(view.matrix, view.matrix.arrangement().rect(0, 0).center().toPoint())
    assert len(user.read(view.members)) == np.sum((problem.truth == 0) & (outcome.predicted == 0))
    user.click(view.matrix, view.matrix.arrangement().rect(*mistake[:2]).center().toPoint())
    assert len(user.read(view.members)) == mistake.items and view.pairs.selected_rows() == [0]

    user.click_cell(view.members, 0)
    name, lead = user.read(view.members)[0]
    true, predicted = (problem.classes[label] for label in mistake[:2])
    assert loss.verdict.text().startswith(
        f"{predicted} fits {name} better, by {lead} bits, than its true fold, {true}, which came"
    )
    user.pick(loss.view, "Each symbol")
    sums = [line.yData.sum() for line in loss.plot.plotItem.listDataItems()]
    row = [item.name for item in problem.items].index(name)
    assert sums == pytest.approx([outcome.own_bits[row], outcome.bits[row, 0]])
    user.pick(loss.view, "Running lead")
    assert f"{loss.plot.plotItem.listDataItems()[0].yData[-1]:.1f}" == lead

    user.pick(user.tabs.algorithm, "LZ78")
    assert loss.title.text().startswith(name)
    assert loss.explained.curves[0].bits != pytest.approx(sums[0])
    user.click(loss.close_button)
    assert not loss.isVisible()


def test_a_mistake_is_explained_by_keyboard_alone(user, result, qtbot):
    def tab_to(widget):
        for _ in range(80):
            qtbot.keyClick(QApplication.focusWidget(), Key.Key_Tab)
            if widget.hasFocus():
                return widget
        raise AssertionError(f"Tab never reaches {widget.accessibleName()}")

    view, loss = user.tabs.confusion, user.tabs.loss
    user.press(tab_to(user.tabs.bar), Key.Key_Right)
    user.press(tab_to(view.matrix), Key.Key_PageUp, Key.Key_PageUp, Key.Key_Down)
    assert view.matrix.selected == (1, 0) and "in a.2 taken for a.1" in view.readout.text()
    user.press(tab_to(view.pairs), Key.Key_Return)
    assert view.members.hasFocus() and loss.isVisible()
    user.press(tab_to(loss.plot), Key.Key_Right, Key.Key_Right, "+")
    assert f" 2: {loss.explained.curves[0].losses[1]:.2f} bits under" in loss.readout.text()
    assert np.ptp(loss.plot.plotItem.vb.viewRange()[0]) == pytest.approx(30.5)


def test_250_classes_zoom_pan_and_hover(user, qtbot, tmp_path, state):
    records = scop_records([f"a.{n}" for n in range(250)], members=1)
    state.set_option("classify/min_members", 3)
    state.set_option("classify/folds", 2)
    user.open(write_fasta(tmp_path / "many.fa", records))
    user.classify("lz78")
    user.go_to("Confusion matrix")
    view, matrix = user.tabs.confusion, user.tabs.confusion.matrix
    assert len(matrix.arrangement().rows) == len(matrix.arrangement().columns) == 250

    point, none = matrix.arrangement().rect(120, 90).center(), Qt.KeyboardModifier.NoModifier
    turn = (QPoint(), QPoint(0, 1680), Qt.MouseButton.NoButton, none, Qt.ScrollPhase.NoScrollPhase)
    QApplication.sendEvent(matrix, QWheelEvent(point, point, *turn, False))
    zoomed = matrix.arrangement()
    assert zoomed.cell > 19 and zoomed.cell_at(point) == matrix.hovered == (120, 90)
    assert "of 3 in a.120 taken for a.90" in view.readout.text()

    selected, moved = matrix.selected, point - QPointF(0, 2 * zoomed.cell)
    qtbot.mousePress(matrix, Qt.MouseButton.LeftButton, pos=point.toPoint())
    qtbot.mouseMove(matrix, moved.toPoint())
    qtbot.mouseRelease(matrix, Qt.MouseButton.LeftButton, pos=moved.toPoint())
    assert matrix.arrangement().cell_at(point) == (122, 90) and matrix.selected == selected
    user.pick(view.scale, "Shares")
    assert matrix.matrix.values.sum(axis=1) == pytest.approx(1)
    user.press(matrix, "0")
    assert len(matrix.arrangement().rows) == 250


def test_right_and_wrong_cells_have_their_own_hues_in_both_themes(user, result, state):
    user.go_to("Confusion matrix")
    matrix, mistake = user.tabs.confusion.matrix, commonest_mistake(result)
    best = int(matrix.matrix.counts.diagonal().argmax())
    for theme in (state.theme, DARK):
        state.set_theme(theme)
        image, layout = matrix.grab().toImage(), matrix.arrangement()
        corners = (layout.rect(*cell).topLeft().toPoint() for cell in ((best, best), mistake[:2]))
        colours = tuple(image.pixelColor(corner + QPoint(9, 9)).name() for corner in corners)
        assert colours == theme.series[:2]


def test_each_class_is_listed_and_opens_in_the_matrix(user, result):
    user.go_to("Each class")
    table = user.tabs.class_scores.table
    scores = metrics.class_scores(result.dataset.problems[1], result.runs[1].outcomes[1])
    assert [row[0] for row in user.read(table)] == ["a.1", "a.2", "a.10", "b.1", "b.2"]
    assert user.read(table)[4][3:6] == [f"{column[1]:.3f}" for column in scores[2:]]
    user.click_cell(table, 4, double=True)
    matrix = user.tabs.confusion.matrix
    assert matrix.isVisible() and (matrix.matrix.classes[1], matrix.selected) == ("b.2", (1, 1))


def test_predictions_filter_sort_and_copy_across_all_groups(user, result):
    user.go_to("Predictions")
    view, table = user.tabs.predictions, user.tabs.predictions.table
    QApplication.sendEvent(
        table, QContextMenuEvent(QContextMenuEvent.Reason.Keyboard, *[QPoint()] * 2)
    )
    menu = table.findChild(QMenu)
    next(action for action in menu.actions() if "Margin" in action.text()).trigger()
    menu.close()
    user.press(view.mistakes, Key.Key_Space)
    rows = user.read(table)
    error = metrics.summarize(result.dataset, result.runs[1])[-1].error
    assert len(table.entries) == round(60 * error) and all(row[2][0] == "✗" for row in rows)
    assert [float(row[3]) for row in rows] == sorted(float(row[3]) for row in rows)

    user.press(view.mistakes, Key.Key_Space)
    user.type(view.filter, "DB.2_1.1_3")
    user.click_cell(table, 0)
    assert user.tabs.loss.title.text() == "db.2_1.1_3 b.2.1.1 simulated"
    user.press(table, Key.Key_C, modifier=Qt.KeyboardModifier.ControlModifier)
    header, line = QGuiApplication.clipboard().text().splitlines()
    assert header.startswith("Sequence") and line.startswith("db.2_1.1_3")


def test_tuning_shows_what_each_part_chose(user, proteins):
    user.open(proteins)
    user.tick("ppm-c")
    user.page.algorithms.choices.set_tune(True)
    run = user.classify().runs[0]
    user.go_to("Tuning")
    chosen = [f"longest context {run.settings(0, fold)['order']}" for fold in range(5)]
    assert [row[3] for row in user.read(user.tabs.tuning.table)] == chosen
    user.click_cell(user.tabs.tuning.table, 3)
    found = run.outcomes[0].searches[3]
    assert f"{found.errors[found.best]:.4g}" in user.tabs.tuning.plot.verdict.text()


def test_every_tab_fits_the_smallest_window(user, result):
    user.go_to("Confusion matrix")
    user.click_cell(user.tabs.confusion.members, 0)
    for title in ("Classes", "Summary", "Confusion matrix", "Each class", "Predictions"):
        user.go_to(title)
        assert user.window.size().toTuple() == (1280, 720)
        tables = user.tabs.findChildren(type(user.tabs.classes.table))
        assert not any(table.horizontalScrollBar().isVisible() for table in tables)


def test_a_matrix_follows_one_with_fewer_classes_and_shorter_names(user, result, tmp_path):
    user.go_to("Confusion matrix")
    user.click_cell(user.tabs.confusion.pairs, 0)
    records = [(f"s{n}", residues) for n, (_, residues) in enumerate(scop_records())]
    names = [f"a_class_with_a_long_name_{n}" for n in range(6)]
    choose(user.window, "file", "new workspace")
    user.open(*(write_fasta(tmp_path / f"{x}.fa", records[n::6]) for n, x in enumerate(names)))
    user.classify("lz78")
    user.go_to("Confusion matrix")
    assert len(user.tabs.confusion.matrix.matrix.classes) == 6
    assert "long_name" in user.tabs.confusion.readout.text()
