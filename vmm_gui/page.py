"""What the main window needs from each of its pages."""

from collections.abc import Callable

from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QWidget

from vmm_gui.state import AppState
from vmm_gui.widgets.panel import RunPanel


class Page(QWidget):
    """The centre of the window. The menus show the actions of the page that is in front."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self.state = state
        self.panel: RunPanel | None = None
        """Shown at the right while the page is in front. Set it in the constructor."""
        self.export_actions: list[QAction] = []
        self.view_actions: list[QAction] = []
        self.file_actions: list[QAction] = []
        self.model_actions: list[QAction] = []
        """These two stay in the File and Model menus whichever page is in front."""
        self.openers: dict[str, Callable[[str], None]] = {}
        """By suffix, what opens the page's own files when they are dropped or named."""

    def command(self) -> str | None:
        """The `vmm` line that reproduces what the page shows, if it shows a result."""
        raise NotImplementedError

    def copy_command(self) -> None:
        if command := self.command():
            QGuiApplication.clipboard().setText(command)
            self.state.notify(f"Copied: {command[:300]}")
        else:
            self.state.notify("This page has no result to reproduce yet")
