import re
import threading
import time
from collections import Counter

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLineEdit, QMenu, QSpinBox

from tests.gui.conftest import PATIENCE
from tests.gui.user import choose, click, click_cell, pick, press
from tests.samples import CANON
from vmm_core.models.registry import ALGORITHMS, model_class
from vmm_gui import warmer
from vmm_gui.error_dialog import catch_unexpected
from vmm_gui.state import AppState
from vmm_gui.style import apply_theme
from vmm_gui.theme import DARK, LIGHT
from vmm_gui.window import MainWindow


def endless(progress):
    progress.expect(4)
    progress.advance()
    while True:
        time.sleep(0.002)
        progress.check()


def test_a_job_shows_progress_and_can_be_cancelled(qtbot, window, state):
    results = []
    state.jobs.start("Counting", endless, results.append)
    status = window.status
    qtbot.waitUntil(
        lambda: status.bar.isVisible() and 4 * status.bar.value() == status.bar.maximum()
    )
    assert "Counting" in status.activity.text()
    click(status.cancel_button)
    assert not status.bar.isVisible() and status.notice.text() == "Cancelled: Counting"
    assert state.jobs.shut_down(60) and not results


def test_a_newer_job_replaces_one_with_its_key(state, settle):
    results = []
    state.jobs.start("Old", endless, results.append, key="same")
    state.jobs.start("New", lambda _: {"a": [1]}, results.append, key="same")
    settle()
    assert results == [{"a": [1]}]


def test_closing_stops_the_work(window, state):
    job = state.jobs.start("Counting", endless, print)
    assert window.close() and job.progress.cancelled


@pytest.mark.qt_no_exception_capture
@pytest.mark.parametrize("where", ["job", "window"])
def test_an_unexpected_error_can_be_copied_and_the_window_lives(qtbot, window, state, where):
    with catch_unexpected(window.errors):
        if where == "job":
            state.jobs.start("Failing", lambda _: 1 / 0, print)
        else:
            QTimer.singleShot(0, lambda: 1 / 0)
        qtbot.waitUntil(window.errors.isVisible)
    click(window.errors.copy_button)
    assert "ZeroDivisionError" in QGuiApplication.clipboard().text()
    window.errors.close()
    assert window.isVisible()


def test_the_chosen_algorithm_compiles_first_with_a_notice(
    window, by_hand, opened, settle, fasta, monkeypatch
):
    order, go = [], threading.Event()
    monkeypatch.setattr(warmer, "warm_up", lambda name: go.wait(60) and order.append(name))
    opened(fasta)
    pick(window.predict_panel.algorithm, "de-ctw")
    settle()
    window.warmer.start()
    assert "DE-CTW" in window.status.compiling.text()
    go.set()
    settle()
    assert order[0] == "de-ctw" and sorted(order) == sorted(ALGORITHMS)
    assert not window.status.compiling.text()


def test_the_notice_tells_when_the_compiler_runs(qtbot, window, settle, monkeypatch):
    import numba

    go = threading.Event()
    monkeypatch.setattr(warmer, "warm_up", lambda _: numba.njit(lambda: 1)() and go.wait(60))
    window.warmer.waiting = ["pst"]
    window.warmer.start()
    qtbot.waitUntil(lambda: "Compiling PST" in window.status.compiling.text(), timeout=PATIENCE)
    go.set()
    settle()
    assert not window.status.compiling.text()


def test_every_page_fits_a_small_screen(window, opened, settle):
    opened(CANON)
    click_cell(window.library.table, 1)
    for keys in ("Ctrl+1", "Ctrl+2", "Ctrl+3"):
        press(window, keys)
        settle()
        areas = (window.library, window.page, window.page.panel)
        assert sum(area.minimumSizeHint().width() for area in areas) <= 1280
        least = window.minimumSizeHint()
        # A title bar and a task bar take their share of the 720 lines.
        assert least.width() <= 1280 and least.height() <= 650


@pytest.mark.parametrize("page", [1, 2, 3])
def test_the_keyboard_reaches_every_control(window, by_hand, opened, settle, page):
    opened(CANON)
    pick(window.predict_panel.algorithm, "pst")
    press(window, f"Ctrl+{page}")
    settle()
    reached = []
    for _ in range(120):
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
        reached.append(QApplication.focusWidget())
    for area in (window.library, window.page.panel):
        kinds = (QAbstractButton, QComboBox, QSpinBox, QLineEdit)
        for control in (control for kind in kinds for control in area.findChildren(kind)):
            inner = isinstance(control.parent(), QSpinBox | QLineEdit)
            assert inner or control in reached or not (control.isVisible() and control.isEnabled())
    if page == 1:
        panel = window.predict_panel
        expected = [panel.algorithm, *panel.form.editors.values(), panel.tune_box]
        start = reached.index(panel.algorithm)
        assert reached[start : start + len(expected)] == expected
    window.library.table.setFocus()
    for area in (window.page, window.page.panel, window.library)[page == 2 :]:
        press(window, "F6")
        assert area.isAncestorOf(QApplication.focusWidget())


@pytest.mark.parametrize("page", [1, 2, 3])
def test_no_two_menu_items_share_a_shortcut(window, by_hand, opened, page):
    opened(CANON)
    press(window, f"Ctrl+{page}")
    menus = [m for m in window.findChildren(QMenu) if m.menuAction() in window.menuBar().actions()]
    actions = {action for menu in menus for action in menu.actions()}
    keys = Counter(key.toString() for action in actions for key in action.shortcuts())
    assert max(keys.values()) == 1


def test_help_covers_every_algorithm_and_its_links_lead_somewhere(window):
    press(window, "F1")
    help = window.menus.help
    text = help.text.toPlainText()
    assert all(model_class(name).summary in text for name in ALGORITHMS) and "Ctrl+R" in text
    links, anchors = (set(re.findall(p, help.content())) for p in ('href="#(.*?)"', 'name="(.*?)"'))
    assert links and links <= anchors


def test_the_theme_and_the_size_are_remembered(window, state):
    choose(window, "view", "theme", "dark")
    assert state.theme is DARK and window.palette().window().color().name() == DARK.window
    window.resize(window.width(), 590)
    window.close()
    later = MainWindow(AppState(state))
    assert later.state.theme is DARK and later.height() == 590
    later.deleteLater()
    apply_theme(LIGHT)


def luminance(colour):
    shares = (byte / 255 for byte in bytes.fromhex(colour[1:]))
    linear = (s / 12.92 if s <= 0.04045 else ((s + 0.055) / 1.055) ** 2.4 for s in shares)
    return sum(w * value for w, value in zip((0.2126, 0.7152, 0.0722), linear, strict=True))


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_text_has_the_contrast_that_wcag_asks(theme):
    for ink in (theme.text, theme.muted, theme.accent, theme.warning):
        for ground in (theme.window, theme.plot):
            dark, light = sorted(map(luminance, (ink, ground)))
            assert (light + 0.05) / (dark + 0.05) >= 4.5
