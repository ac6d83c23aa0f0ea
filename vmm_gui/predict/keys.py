"""The keys that move along a sequence, wherever it is drawn."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from vmm_gui.predict.navigator import Navigator

Key = Qt.Key

ZOOM_STEP = 2.0
_LEAP = 10


def navigate(navigator: Navigator, event: QKeyEvent) -> bool:
    """Act on a key, and say whether it meant anything."""
    extend = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
    steps = _LEAP if event.modifiers() & Qt.KeyboardModifier.ControlModifier else 1
    actions: dict[int, Callable[[], None]] = {
        Key.Key_Left: lambda: navigator.step(-steps, extend=extend),
        Key.Key_Right: lambda: navigator.step(steps, extend=extend),
        Key.Key_Home: lambda: navigator.set_cursor(0, extend=extend),
        Key.Key_End: lambda: navigator.set_cursor(navigator.axis.length - 1, extend=extend),
        Key.Key_PageUp: lambda: navigator.pan(-0.9 * navigator.span),
        Key.Key_PageDown: lambda: navigator.pan(0.9 * navigator.span),
        Key.Key_Plus: lambda: navigator.zoom(ZOOM_STEP),
        Key.Key_Equal: lambda: navigator.zoom(ZOOM_STEP),
        Key.Key_Minus: lambda: navigator.zoom(1 / ZOOM_STEP),
        Key.Key_0: navigator.fit,
        Key.Key_Z: lambda: navigator.show(*navigator.selection or (navigator.low, navigator.high)),
        Key.Key_Escape: lambda: navigator.select(None),
    }
    if event.key() in actions:
        actions[event.key()]()
    return event.key() in actions
