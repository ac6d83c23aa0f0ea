"""The entry point of `vmm-gui`. Qt is imported only once there is reason to think it will start."""

import argparse
import os
import signal
import sys
from collections.abc import Sequence

from vmm_core import __version__
from vmm_gui import display


def main(argv: Sequence[str] | None = None) -> int:
    """Open the window, and return the exit status once it is closed."""
    files = _parser().parse_args(argv).files
    problem = display.problem()
    return display.refuse(problem) if problem else _run(files)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="vmm-gui",
        description="See what is predictable and what is surprising in music, proteins and text.",
        epilog="To work without a window, see `vmm --help`.",
    )
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="MIDI, FASTA or text files, folders of them, a workspace or a saved model",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    return parser


def _run(files: Sequence[str]) -> int:
    application = display.start_qt()

    from PySide6.QtCore import QTimer
    from shiboken6 import delete

    from vmm_gui.error_dialog import catch_unexpected
    from vmm_gui.preferences import store
    from vmm_gui.smoothness import keep_smooth
    from vmm_gui.state import AppState
    from vmm_gui.window import MainWindow

    state = AppState()
    window = MainWindow(state)
    signal.signal(signal.SIGINT, lambda *_: application.exit(130))
    with catch_unexpected(window.errors), keep_smooth(state.jobs):
        window.show()
        QTimer.singleShot(0, lambda: window.opener.open_paths(files))
        QTimer.singleShot(100, window.warmer.start)
        status = application.exec()
        window.hide()
        window.warmer.stop()
        store().sync()
        if not state.jobs.shut_down(1.0):
            # The compiler cannot be interrupted, and crashes if Python is dismantled around it.
            os._exit(status)
    delete(window)
    return status


if __name__ == "__main__":
    sys.exit(main())
