"""What the main window needs from each of its pages."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from vmm_gui.state import AppState


class Page(QWidget):
    """The centre of the window. The menus show the actions of the page that is in front."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self.state = state
        self.export_actions: list[QAction] = []
        self.view_actions: list[QAction] = []
        self.file_actions: list[QAction] = []
        """These stay in the File menu whichever page is in front."""

    def command(self) -> str | None:
        """The `vmm` line that reproduces what the page shows, if it shows a result."""
        raise NotImplementedError
