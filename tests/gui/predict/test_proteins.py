"""Residues, the wrapped view, repeats and the list of records."""

import pytest
from PySide6.QtCore import Qt

from tests.evaluation.inspection.made import mutated, protein, repeat_protein
from tests.gui.predict.pointer import colour_at, hover, spot, tap, wheel
from tests.gui.user import click, click_cell, enter, press
from tests.samples import write_fasta


def cell(view, index):
    return view.wrapped.cells.box(index, view.wrapped.first_row).center().toPoint()


def test_finding_a_protein_s_repeats(page, run, settle, repeats):
    run(repeats, algorithm="match")
    click(page.header.score_all)
    settle()
    view, plot = page.sequence_view, page.sequence_view.plot
    assert "Background 4.19" in [entry.text for entry in plot.legend.entries()]
    assert view.wrapped.cells.wrapping.columns % 33 == 0

    def blueness(indices):
        corners = (view.wrapped.cells.box(i, view.wrapped.first_row).topLeft() for i in indices)
        image = view.wrapped.viewport().grab().toImage()
        colours = [image.pixelColor(int(at.x()) + 1, int(at.y()) + 1) for at in corners]
        return sum(colour.blue() - colour.red() for colour in colours) / len(colours)

    assert blueness(range(220, 450)) > 60 > 20 > blueness(range(180))
    at = spot(plot, plot.repeats, 330)
    assert "8 copies of 33 residues" in hover(plot, at)
    tap(plot, at)
    assert view.navigator.selection == pytest.approx((200, 464), abs=8)
    view.passages.order.setCurrentText("Repeats")
    assert view.passages.table.rows[0].extent == view.navigator.selection


def test_letters_appear_under_the_plot_when_zoomed_in(page, run, repeats):
    run(repeats)
    plot = page.sequence_view.plot
    assert not plot.letters.readable()
    wheel(plot, spot(plot, plot.loss, 400), 8)
    letters = "".join(glyph for _, glyph in plot.letters.readable())
    assert len(letters) > 30 and repeat_protein()[390:410] in letters


def test_the_wrapped_view_shares_the_cursor(window, page, run, repeats):
    run(repeats)
    view = page.sequence_view
    enter(page.controls.row, "70")
    assert f" 401\n“{repeat_protein()[400]}”" in hover(view.wrapped, cell(view, 400))
    tap(view.wrapped, cell(view, 400))
    view.wrapped.setFocus()
    press(window, "Down")
    press(window, "Right")
    assert view.navigator.cursor == 471 and view.cursor_panel.place.text().endswith(" 472")


def test_a_long_protein_fits_whole_and_shows_letters_when_zoomed_in(page, run, tmp_path):
    run(write_fasta(tmp_path / "long.fa", protein(12_000, 1)))
    view = page.sequence_view
    assert not view.wrapped.cells.legible and not view.wrapped.verticalScrollBar().maximum()
    assert colour_at(view.wrapped, cell(view, 100)) != colour_at(view.wrapped, cell(view, 11_990))
    click_cell(view.passages.table, 0)
    assert view.wrapped.cells.legible
    assert view.wrapped.viewport().rect().contains(cell(view, view.navigator.cursor))


def test_match_shows_where_and_whom_a_protein_resembles(state, page, opened, run, tmp_path):
    domain = protein(90, 1)
    (tmp_path / "known.fa").write_text(f">other\n{protein(200, 4)}\n>kinase<i>\n{domain}\n")
    query = protein(150, 2) + mutated(domain, 0.2, 7) + protein(150, 3)
    opened(tmp_path / "known.fa", write_fasta(tmp_path / "new.fa", query))
    known = tuple(s for s in state.sequences if s.name != "p1")
    state.set_training(known)
    state.set_option("predict/protocol", "train")
    state.select(tuple(set(state.sequences) - set(known)))
    run(algorithm="match")
    view, plot = page.sequence_view, page.sequence_view.plot
    position = view.navigator.cursor - 150 + 1
    assert view.cursor_panel.detail.text().startswith(f"Leans on kinase<i>, position {position} ")
    assert "Like kinase<i> near" in hover(plot, spot(plot, plot.matches, 200))
    assert "Like" not in hover(plot, spot(plot, plot.matches, 50))


def test_records_sort_and_open(window, state, page, run, settle, tmp_path):
    run(write_fasta(tmp_path / "three.fa", protein(200, 1), "ACD" * 60, protein(100, 2)))
    table = page.records_view.table
    table.sortByColumn(2, Qt.SortOrder.AscendingOrder)
    assert table.model().index(0, 2).data() == f"{state.run.scores[1].log_loss:.3f}"
    table.setFocus()
    table.selectRow(0)
    press(window, "Return")
    settle()
    assert page.header.title.text() == "p2 · three.fa"
    click(page.header.back_button)
    settle()
    assert table.isVisible() and table.selected_rows() == [0]
