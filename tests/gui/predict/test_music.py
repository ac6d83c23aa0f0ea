"""The whole piece, the piano roll and the way between them."""

import pytest
from PySide6.QtCore import QPointF

from tests.evaluation.inspection.made import ODD_BAR, write_notes
from tests.gui.predict.pointer import colour_at, hover, spot, tap
from tests.gui.user import choose, click, click_cell, press
from vmm_core.encodings.sequence import Encoding
from vmm_gui.predict.painting import shade_colours

ODD_BEAT = 3 * (ODD_BAR - 1)


def test_finding_the_most_surprising_bar(state, page, settle, piece):
    assert piece.place.text().startswith(f"Bar {ODD_BAR}: ")
    click_cell(piece.passages.table, 0)
    assert piece.navigator.selection == (ODD_BEAT, ODD_BEAT + 3)
    click_cell(piece.channels, 0)
    settle()
    view = page.sequence_view
    assert view.isVisible() and state.selection == state.sequences[:1]
    assert f"bar {ODD_BAR} " in view.cursor_panel.place.text()
    assert view.navigator.selection == pytest.approx((ODD_BEAT, ODD_BEAT + 3))
    tap(view.plot, spot(view.plot, view.plot.loss, ODD_BEAT + 0.5))
    assert view.navigator.selection == pytest.approx((ODD_BEAT, ODD_BEAT + 3))
    click(page.header.back_button)
    settle()
    assert piece.isVisible() and piece.navigator.cursor == ODD_BAR - 1


def test_the_same_by_keyboard_alone(window, state, page, settle, piece):
    piece.plot.setFocus()
    for key in ("Left", "Down", "Down", "Return"):
        press(window, key)
    settle()
    assert state.selection == state.sequences[1:2] and page.sequence_view.plot.hasFocus()
    assert f"C2, bar {ODD_BAR - 1} " in page.sequence_view.cursor_panel.place.text()
    reached = set()
    for _ in range(60):
        press(window, "Tab")
        reached.add(window.focusWidget())
    controls, view = page.controls, page.sequence_view
    assert reached >= {view.plot, view.passages.table, view.passages.order, controls.ruler}
    assert reached >= {controls.field, controls.tracks, page.header.export_button}
    view.passages.table.setFocus()
    press(window, "Down")
    assert view.navigator.selection == view.passages.table.rows[1].extent
    press(window, "Alt+Left")
    settle()
    assert piece.isVisible()


def test_a_click_on_the_heat_map_opens_that_channel_at_that_moment(state, page, settle, piece):
    at = spot(piece.plot, piece.plot.cells, 46.2, down=3.5 / 4)
    assert hover(piece.plot, at).startswith("Channel 10: Drums\nBar 16")
    tap(piece.plot, at)
    settle()
    assert state.selection == state.sequences[2:]
    assert "Snare, bar 16 beat 2" in page.sequence_view.cursor_panel.place.text()


def note_spot(plot, note):
    x, y, width, height = plot.roll._boxes([note])[0]
    return plot.point_of(plot.roll, QPointF(x + width / 2, y + height / 2))


def test_notes_take_the_colour_of_their_loss_in_the_chosen_field(window, state, page, violin):
    plot, odd, usual = violin.plot, ODD_BEAT + 1, ODD_BEAT - 4

    def shade(note):
        shades = [colour.name() for colour in shade_colours(state.theme)]
        return shades.index(colour_at(plot, note_spot(plot, note)).name())

    assert shade(3) == 0 and shade(usual) < 6 and shade(odd) > 20
    page.controls.field.setCurrentText("Colour: timing")
    assert shade(odd) == shade(usual) == 1
    page.controls.field.setCurrentText("Colour: pitch")
    choose(window, "view", "theme", "dark")
    assert state.theme.dark and shade(odd) > 20
    window.appearance.choose("light")
    tap(plot, note_spot(plot, odd))
    assert violin.cursor_panel.place.text().startswith(f"Pitch of note {odd + 1}, C#3")


def test_the_place_stays_when_the_axis_changes(page, violin):
    navigator, cursor = violin.navigator, violin.navigator.cursor
    navigator.show(30, 60)
    page.controls.ruler.setCurrentText("Seconds")
    assert (navigator.low, navigator.high) == pytest.approx((15, 30))
    page.controls.ruler.setCurrentText("Position")
    assert (navigator.low, navigator.high) == pytest.approx((300.5, 600.5))
    assert navigator.cursor == cursor


def test_one_symbol_a_note(window, page, run, settle, violin):
    window.loader.set_encoding(Encoding("pitch"))
    settle()
    run()
    assert page.controls.field.isHidden() and violin.cursor_panel.split.isHidden()
    assert violin.cursor_panel.place.text().startswith(f"Note {ODD_BEAT + 1}, B6")
    assert "E4" in [outcome.label for outcome in violin.cursor_panel.distribution.outcomes]


def test_a_channel_with_no_symbols_can_be_opened(window, state, page, run, settle, tmp_path):
    tune = [(beat, 1, 60 + beat % 3) for beat in range(30)]
    window.loader.set_encoding(Encoding("interval"))
    run(write_notes(tmp_path / "a.mid", (1, 0, tune), (2, 0, [(4, 1, 40)])))
    plot = page.piece_view.plot
    tap(plot, spot(plot, plot.cells, 4.5, down=0.9))
    settle()
    assert len(state.selection[0]) == 0 and page.header.status.text().startswith("Not scored")
    for key in ("Right", "Down", "End", "+"):
        press(window, key)
    assert not page.grab().isNull()


def test_the_controls_wrap_where_the_page_is_narrow(window, page, settle, violin):
    for width, rows in ((1600, 1), (1000, 2), (1600, 1)):
        window.resize(width, 720)
        settle()
        assert page.controls.height() // page.controls.ruler.height() == rows


def test_it_fits_the_smallest_screen_with_everything_on(window, page, settle, violin):
    for track in ("entropy", "context"):
        choose(window, "view", track)
    click(page.header.keep_button)
    settle()
    least = window.minimumSizeHint()
    assert least.width() <= 1280 and least.height() <= 720
