"""What the window remembers from one start to the next."""

from PySide6.QtCore import QSettings


def _store() -> QSettings:
    return QSettings(
        QSettings.Format.IniFormat, QSettings.Scope.UserScope, "vmm-workbench", "window"
    )


def recall(key: str) -> object:
    """The stored value, or None. The file can be edited by hand, so check the value's type."""
    return _store().value(key)


def recall_text(key: str, default: str = "") -> str:
    value = recall(key)
    return value if isinstance(value, str) else default


def remember(key: str, value: object) -> None:
    _store().setValue(key, value)
