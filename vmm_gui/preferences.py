"""What the window remembers from one start to the next."""

import functools
import threading

from PySide6.QtCore import QEvent, QSettings


class _Store(QSettings):
    """All of these in a process share their values, whether or not they are on disk yet."""

    def __init__(self) -> None:
        super().__init__(
            QSettings.Format.IniFormat, QSettings.Scope.UserScope, "vmm-workbench", "window"
        )

    def event(self, event: QEvent) -> bool:
        """Qt would write on the window's thread, and wait there for the disk."""
        return event.type() == QEvent.Type.UpdateRequest or super().event(event)


store = functools.cache(_Store)


def recall(key: str) -> object:
    """The stored value, or None. The file can be edited by hand, so check the value's type."""
    return store().value(key)


def recall_text(key: str, default: str = "") -> str:
    value = recall(key)
    return value if isinstance(value, str) else default


def remember(key: str, value: object) -> None:
    if recall(key) != value:
        store().setValue(key, value)
        threading.Thread(target=lambda: _Store().sync(), name="Preferences").start()
