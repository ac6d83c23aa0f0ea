"""Starting Qt, or saying plainly why it cannot start. Left to itself, Qt would abort."""

import ctypes
import importlib
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

_CANNOT_START = 2
_PACKAGES = (
    "libdbus-1-3 libegl1 libfontconfig1 libgl1 libglib2.0-0 libxcb-cursor0 libxcb-icccm4 "
    "libxcb-image0 libxcb-keysyms1 libxcb-render-util0 libxcb-shape0 libxcb-xkb1 libxkbcommon-x11-0"
)


def problem() -> str | None:
    """What stands in the way of a window, as far as can be told before Qt starts."""
    hints = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, hints)):
        return "There is no display to open a window on."
    try:
        importlib.import_module("PySide6.QtWidgets")
    except ImportError as error:
        return _missing_library(error)
    return None


def refuse(reason: str) -> int:
    """Tell the user, and return the exit status."""
    advice = "The same work can be done without a window: see `vmm score --help`."
    print(f"vmm-gui: {reason}\n{advice}", file=sys.stderr, flush=True)
    return _CANNOT_START


def start_qt() -> "QApplication":
    """The application. If Qt finds no way to show a window, the process ends with the reason."""
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler
    from PySide6.QtWidgets import QApplication

    def intercept(kind: QtMsgType, context: object, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            os._exit(refuse(_diagnose()))

    qInstallMessageHandler(intercept)
    application = QApplication(["vmm-gui"])
    qInstallMessageHandler(None)
    application.setApplicationName("VMM Workbench")
    return application


def _diagnose() -> str:
    from PySide6.QtCore import QLibraryInfo

    platform = os.environ.get("QT_QPA_PLATFORM") or "xcb"
    name = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if sys.platform != "linux" or not platform.startswith(("xcb", "wayland")):
        return "Qt cannot start its platform plugin. Check QT_QPA_PLATFORM, or install again."
    if not name:
        return "There is no display to open a window on."
    plugins = QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath)
    try:
        ctypes.CDLL(str(Path(plugins, "platforms", "libqxcb.so")))
    except OSError as error:
        return _missing_library(error)
    return f"The display {name} does not answer."


def _missing_library(error: Exception) -> str:
    reason = f"Qt lacks a system library ({error})."
    if sys.platform == "linux":
        reason += f"\nOn Debian or Ubuntu, install them all with:\n  sudo apt install {_PACKAGES}"
    return reason
