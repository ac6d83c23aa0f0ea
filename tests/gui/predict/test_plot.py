"""The plot of one sequence: moving along it, reading it and comparing runs on it."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF

from tests.evaluation.inspection.made import scored
from tests.gui.predict.pointer import SHIFT, colour_at, drag, hover, spot, tap, wheel
from tests.gui.user import choose, click, click_cell, enter, press
from tests.samples import write_fasta
from vmm_core.models.registry import ALGORITHMS


def legend(view):
    return [entry.text for entry in view.plot.legend.entries()]


def test_the_legend_gives_the_mean_and_both_baselines(state, violin):
    score = state.run.scores[0]
    expected = [f"Mean {score.log_loss:.3f}", "Uniform 3.58", f"Zero-order {score.zero_order:.2f}"]
    assert legend(violin)[2:] == expected
    plot = violin.plot
    learned, tested = (colour_at(plot, spot(plot, plot.loss, x, 0.2)).name() for x in (31, 40))
    assert tested == state.theme.plot != learned


def test_the_wheel_zooms_about_the_pointer_and_a_drag_pans(window, violin):
    plot, navigator = violin.plot, violin.navigator
    at = spot(plot, plot.loss, 50)
    wheel(plot, at, 4)
    assert navigator.span == pytest.approx(72 / 1.4**4)
    assert abs(spot(plot, plot.loss, 50).x() - at.x()) <= 3
    low = navigator.low
    drag(plot, at, spot(plot, plot.loss, 45))
    assert navigator.low == pytest.approx(low + 5, abs=0.1)
    tap(plot, spot(plot, plot.overview, 20))
    assert (navigator.low + navigator.high) / 2 == pytest.approx(20, abs=0.2)
    press(window, "0")
    assert not navigator.zoomed


def test_the_keys_step_select_and_zoom(window, violin):
    navigator, notes = violin.navigator, violin.shown.sequence.note_index
    start = navigator.cursor
    press(window, "Right")
    assert navigator.cursor == start + 1
    press(window, "Ctrl+Left")
    assert navigator.cursor == start - 9
    press(window, "Down")
    assert notes[navigator.cursor] == notes[start - 9] + 1
    press(window, "Shift+End")
    press(window, "Z")
    assert (navigator.low, navigator.high) == pytest.approx(navigator.selection)
    press(window, "Esc")
    press(window, "Home")
    press(window, "Up")
    assert navigator.selection is None and notes[navigator.cursor] == 0 and navigator.low == 0


def test_dragging_with_shift_selects(violin):
    plot = violin.plot
    drag(plot, spot(plot, plot.roll, 30), spot(plot, plot.roll, 12), SHIFT)
    assert violin.navigator.selection == pytest.approx((12, 30), abs=0.2)


def test_the_cursor_shows_the_context_and_the_distribution(state, window, settle, violin):
    panel, score = violin.cursor_panel, state.run.scores[0]
    for _ in range(3):
        press(window, "Left")
    settle()
    index = violin.navigator.cursor
    (actual,) = (outcome for outcome in panel.distribution.outcomes if outcome.actual)
    assert actual.probability == pytest.approx(2 ** -score.losses[index])
    assert sum(o.probability for o in panel.distribution.outcomes) == pytest.approx(1)
    assert panel.context.text().startswith(f"Context of {score.context_length[index]}: ")
    assert sum(share.share for share in panel.split.shares) == pytest.approx(1)
    press(window, "Home")
    assert "training part" in panel.loss.text() and not panel.distribution.outcomes


def test_tracks_come_and_go_and_the_average_can_be_fixed(window, page, violin):
    plot = violin.plot
    choose(window, "view", "entropy")
    choose(window, "view", "context")
    assert {plot.entropy, plot.context} <= set(plot.panes)
    assert "bar 20" in hover(plot, spot(plot, plot.entropy, 58.5))
    choose(window, "view", "entropy")
    enter(page.controls.average, "37")
    assert plot.entropy not in plot.panes and "Average of 37" in legend(violin)


def test_a_kept_run_is_overlaid_with_a_legend_until_removed(window, state, page, run, violin):
    first = state.run.scores[0].log_loss
    click(page.header.keep_button)
    run(algorithm="lz78")
    means = [f"LZ78: mean {state.run.scores[0].log_loss:.3f}", f"PPM-C: mean {first:.3f}"]
    assert legend(violin)[:2] == means
    assert "\nPPM-C: " in hover(violin.plot, spot(violin.plot, violin.plot.loss, 60))
    choose(window, "view", "remove all kept")
    assert legend(violin)[0] == "Symbol"


def test_the_first_part_can_be_scored_too(state, page, settle, violin):
    click(page.header.score_all)
    settle()
    assert not np.isnan(violin.shown.losses.values).any()
    assert "5 segments" in page.header.status.text() and page.header.score_all.isHidden()


def test_a_spike_of_one_symbol_in_a_million_is_drawn(
    state, page, by_hand, opened, settle, tmp_path
):
    (tmp_path / "long.txt").write_text("the cat sat on a mat. " * 50_000)
    opened(tmp_path / "long.txt")
    result = scored(state.selection, "lz78")
    losses = np.ones(len(state.selection[0]))
    losses[876_543] = 20
    state.set_run(replace(result, scores=(replace(result.scores[0], losses=losses),)))
    settle()
    plot = page.sequence_view.plot
    plot.navigator.set_cursor(0)
    y = plot.point_of(plot.loss, QPointF(0, plot.loss.y(np.array([19.0]))[0])).y()
    image, x = plot.viewport().grab().toImage(), spot(plot, plot.loss, 876_544).x()
    drawn = [at for at in range(x - 50, x + 50) if image.pixelColor(QPoint(at, y)) != "#ffffff"]
    assert drawn and all(abs(at - x) <= 2 for at in drawn)
    click_cell(page.sequence_view.passages.table, 0)
    assert plot.navigator.cursor == 876_543 and plot.letters.readable()


def test_tokens_are_shown_as_text_and_never_as_markup(window, page, run, settle, tmp_path):
    (tmp_path / "chords.txt").write_text("C G7 <b>x</b> F " * 30)
    window.opener.open_paths([str(tmp_path / "chords.txt")], "tokens")
    settle()
    run()
    view = page.sequence_view
    assert "“<b>x</b>”" in hover(view.plot, spot(view.plot, view.plot.loss, 119))
    assert "G7 <b>x</b> F C" in view.passages.table.rows[0].cells[-1]
    assert "&lt;b&gt;" in view.passages.table.model().item(0, 2).toolTip()


def test_it_says_when_it_is_working(window, page, by_hand, opened, settle, repeats):
    opened(repeats)
    assert page.header.status.text().startswith("No result yet")
    press(window, "Ctrl+R")
    assert page.header.status.text() == "Working…"
    settle()
    assert "bits a symbol" in page.header.status.text()


def test_a_sequence_too_short_to_score_says_why(state, page, run, settle, tmp_path):
    run(write_fasta(tmp_path / "two.fa", "ACDEFGHIKL" * 5, "M"))
    click_cell(page.records_view.table, 1)
    settle()
    assert page.header.status.text() == f"Not scored. {state.run.scores[1].error}"
    assert not page.sequence_view.plot.grab().isNull()


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_explains_itself_at_the_cursor(state, page, run, repeats, algorithm):
    run(repeats, algorithm=algorithm)
    view = page.sequence_view
    (actual,) = (outcome for outcome in view.cursor_panel.distribution.outcomes if outcome.actual)
    bits = state.run.scores[0].losses[view.navigator.cursor]
    assert actual.probability == pytest.approx(2**-bits, rel=1e-5)
