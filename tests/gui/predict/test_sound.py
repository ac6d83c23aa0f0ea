"""Playback, through a stand-in for the sound library."""

import sys
import threading
from types import SimpleNamespace

import numpy as np
import pytest

from tests.gui.user import click, press
from vmm_core.export.audio import RATE, synthesise


class PortAudioError(Exception):
    pass


class Device:
    """Takes a second of sound, and then waits until it is let go on."""

    latency = 0.0

    def __init__(self):
        self.blocks, self.go_on, self.closed = [], threading.Event(), threading.Event()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.closed.set()

    def write(self, samples):
        if sum(map(len, self.blocks)) >= RATE:
            self.go_on.wait(60)
        self.blocks.append(samples)


def install(monkeypatch, open_stream):
    library = SimpleNamespace(OutputStream=open_stream, PortAudioError=PortAudioError)
    monkeypatch.setitem(sys.modules, "sounddevice", library)


@pytest.fixture
def device(monkeypatch):
    device = Device()
    install(monkeypatch, lambda *_, **__: device)
    yield device
    device.go_on.set()


def test_the_selection_plays_with_a_moving_cursor(qtbot, window, page, settle, violin, device):
    navigator = violin.navigator
    navigator.select((12, 18))
    violin.passages.table.setFocus()
    press(window, "Space")
    qtbot.waitUntil(lambda: navigator.playhead == pytest.approx(7, abs=0.05), timeout=30_000)
    assert "Stop" in page.sound.play.iconText()
    device.go_on.set()
    settle()
    excerpt = page.sound.excerpt()
    assert (excerpt.start, excerpt.stop, len(excerpt.channels)) == (6, 9, 1)
    expected = np.concatenate(list(synthesise(excerpt)))
    np.testing.assert_array_equal(np.concatenate(device.blocks), expected)
    assert navigator.playhead is None and "Play" in page.sound.play.iconText()


@pytest.mark.parametrize("keys", ["Space", "Ctrl+P", "Alt+Left", "Ctrl+2"])
def test_stopping_or_leaving_ends_the_sound(qtbot, window, page, violin, device, keys):
    click(page.sound.all_channels)
    assert len(page.sound.excerpt().channels) == 3
    press(window, "Space")
    qtbot.waitUntil(lambda: bool(device.blocks), timeout=30_000)
    press(window, keys)
    assert not page.sound.player.playing and violin.navigator.playhead is None
    device.go_on.set()
    assert device.closed.wait(30) and sum(map(len, device.blocks)) < 2 * RATE


@pytest.mark.parametrize("cause", ["no sound device", "library is missing"])
def test_without_sound_it_says_so(qtbot, monkeypatch, window, state, page, violin, cause):
    def refuse(*_, **__):
        raise PortAudioError("Error querying device -1")

    install(monkeypatch, refuse)
    if "library" in cause:
        monkeypatch.setitem(sys.modules, "sounddevice", None)
    with qtbot.waitSignal(state.notified, timeout=30_000) as notice:
        press(window, "Space")
    assert cause in notice.args[0] and "WAV or MIDI" in notice.args[0]
    qtbot.waitUntil(lambda: violin.navigator.playhead is None)
