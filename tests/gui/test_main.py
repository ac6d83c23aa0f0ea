"""The program as a process."""

import os
import subprocess
import sys

import pytest

from tests.samples import CANON

# `vmm-gui`, with a user who waits for the files, presses Run and closes the window at once.
VISIT = """
import sys
from PySide6.QtCore import QTimer
from vmm_gui import main, window

class Visited(window.MainWindow):
    def show(self):
        super().show()
        print("numba" in sys.modules)
        self.state.selection_changed.connect(lambda: QTimer.singleShot(0, self.leave))

    def leave(self):
        self.run_page()
        print(len(self.state.sequences), self.runner.running, flush=True)
        self.close()

window.MainWindow = Visited
sys.exit(main.main())
"""


def start(*words, **variables):
    displays = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in displays}
    return subprocess.run(
        [sys.executable, *words],
        env=environment | variables,
        capture_output=True,
        text=True,
        timeout=180,
    )


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize("variables", [{}, {"QT_QPA_PLATFORM": "xcb"}])
def test_no_display_points_to_the_command_line(variables):
    done = start("-m", "vmm_gui.main", **variables)
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert "no display" in done.stderr and "vmm score" in done.stderr


def test_the_window_shows_before_numba_and_closes_cleanly_in_mid_compile(tmp_path):
    folders = dict.fromkeys(("XDG_CONFIG_HOME", "VMM_CACHE"), str(tmp_path))
    done = start("-c", VISIT, CANON, QT_QPA_PLATFORM="offscreen", **folders)
    assert (done.returncode, done.stdout.split()) == (0, ["False", "4", "True"])
    assert "Traceback" not in done.stderr
