"""Choosing between the light and the dark theme."""

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QGuiApplication

from vmm_gui.preferences import recall_text, remember
from vmm_gui.state import AppState
from vmm_gui.style import apply_theme
from vmm_gui.theme import DARK, LIGHT

_SCHEMES = {
    "system": Qt.ColorScheme.Unknown,
    "light": Qt.ColorScheme.Light,
    "dark": Qt.ColorScheme.Dark,
}


class Appearance(QObject):
    """`choice` is `system`, `light` or `dark`."""

    def __init__(self, parent: QObject, state: AppState) -> None:
        super().__init__(parent)
        self._state = state
        stored = recall_text("theme")
        self.choice = stored if stored in _SCHEMES else "system"
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply)
        self.choose(self.choice)

    def choose(self, choice: str) -> None:
        self.choice = choice
        remember("theme", choice)
        # This reaches the title bar and native dialogs, on systems that allow it.
        QGuiApplication.styleHints().setColorScheme(_SCHEMES[choice])
        self._apply()

    def toggle(self) -> None:
        self.choose("light" if self._state.theme.dark else "dark")

    def _apply(self) -> None:
        system_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        dark = system_dark if self.choice == "system" else self.choice == "dark"
        theme = DARK if dark else LIGHT
        apply_theme(theme)
        if theme != self._state.theme:
            self._state.set_theme(theme)
