"""The main window: the library, the pages and their panels."""

from collections.abc import Sequence
from functools import partial
from pathlib import PurePath

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import (
    QApplication,
    QMainWindow,
    QSplitter,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from vmm_core.encodings.sequence import CodedSequence
from vmm_core.errors import VMMError
from vmm_core.evaluation.scores import ScoreRequest
from vmm_gui.appearance import Appearance
from vmm_gui.banner import Banner
from vmm_gui.classify.page import ClassifyPage
from vmm_gui.compare.page import ComparePage
from vmm_gui.error_dialog import ErrorDialog
from vmm_gui.examples import resource
from vmm_gui.library.loader import Loader
from vmm_gui.library.panel import LibraryPanel
from vmm_gui.library.report import ImportReport
from vmm_gui.menus import Menus
from vmm_gui.opener import Opener
from vmm_gui.page import Page
from vmm_gui.predict.page import PredictPage
from vmm_gui.preferences import recall, remember
from vmm_gui.scoring.panel import PredictPanel
from vmm_gui.scoring.runner import Runner
from vmm_gui.state import AppState
from vmm_gui.status_bar import StatusBar
from vmm_gui.warmer import Warmer
from vmm_gui.welcome import Welcome
from vmm_gui.widgets.panel import rule
from vmm_gui.workspaces import Workspaces

_SIZE = (1280, 720)
_SIDE_WIDTH = 272
_LEAST_PAGE_WIDTH = 620


class MainWindow(QMainWindow):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self.state = state
        self._closing = False
        self.appearance = Appearance(self, state)
        self.errors = ErrorDialog(self)
        self.loader = Loader(state)
        self.runner = Runner(state)
        self.warmer = Warmer(state)
        self.workspaces = Workspaces(self, state, self.loader)
        self.report = ImportReport(self, state)
        self.banner = Banner(state)
        self.welcome = Welcome()
        self.library = LibraryPanel(state, self.loader)
        self.predict = PredictPage(state)
        self.predict.panel = self.predict_panel = PredictPanel(self.runner)
        self.compare = ComparePage(state)
        self.classify = ClassifyPage(state)
        self.pages: list[Page] = [self.predict, self.compare, self.classify]
        openers = {suffix: read for page in self.pages for suffix, read in page.openers.items()}
        self.opener = Opener(self, state, self.loader, self.workspaces, openers)
        self.status = StatusBar(state, self.warmer)
        self._lay_out()
        self.menus = Menus(self)
        self._connect()
        self.setWindowIcon(QIcon(resource("icon.svg")))
        for child in self.findChildren(QWidget):  # Plots and text fields would swallow a drop.
            child.setAcceptDrops(False)
        self.setAcceptDrops(True)
        self._recall_geometry()
        self._follow_library()
        self._show_title()

    @property
    def page(self) -> Page:
        """The page in front."""
        return self.pages[self.tabs.currentIndex()]

    def show_page(self, number: int) -> None:
        self.tabs.setCurrentIndex(number)

    def run_page(self) -> None:
        if self.page.panel:
            self.page.panel.run_button.click()

    def focus_next_area(self) -> None:
        """Go round the library, the page and its panel."""
        areas = [self.library, self.page, self._panels]
        focus = QApplication.focusWidget()
        at = next((n for n, area in enumerate(areas) if focus and area.isAncestorOf(focus)), -1)
        for area in (*areas[at + 1 :], *areas):
            if target := self.library.table if area is self.library else _first_control(area):
                target.setFocus(Qt.FocusReason.TabFocusReason)
                return

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped(event):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        # A question asked from here would hold up the program that the files came from.
        QTimer.singleShot(0, self, partial(self.opener.open_paths, _dropped(event)))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._closing:
            self.workspaces.unless_unsaved(self._leave)
        writing = any(job.writes for job in self.state.jobs.jobs)
        event.setAccepted(self._closing and not writing)
        if event.isAccepted():
            remember("geometry", self.saveGeometry())
            remember("columns", self._columns.saveState())
            self._closing = False
            self.loader.abandon()
            self.warmer.stop()
            self.runner.set_in_front(False)
            self.state.jobs.shut_down(0)
        elif self._closing:
            self.state.notify("The window will close once the files are written")

    def _leave(self) -> None:
        self._closing = True

    def _close_if_due(self) -> None:
        if self._closing and not any(job.writes for job in self.state.jobs.jobs):
            self.close()

    def _lay_out(self) -> None:
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.setObjectName("pages")
        self.tabs.setAccessibleName("Pages")
        self._centres, self._panels = QStackedWidget(), QStackedWidget()
        self._columns = QSplitter(childrenCollapsible=False, handleWidth=1)
        self._views = QStackedWidget()
        # From the outside in, since Qt styles a widget's whole tree again when it gets a parent.
        self.setCentralWidget(_column(rule(), self.banner, self._views))
        self._views.addWidget(self.welcome)
        self._views.addWidget(self._columns)
        self._columns.addWidget(self.library)
        self._columns.addWidget(_column(self.tabs, rule(), self._centres))
        self._columns.addWidget(self._panels)
        self._columns.setStretchFactor(1, 1)
        for title, page in zip(("Predict", "Compare", "Classify"), self.pages, strict=True):
            self.tabs.addTab(title)
            self._centres.addWidget(page)
            self._panels.addWidget(page.panel or QWidget())
        # With these fixed, no page can push the window past the screen.
        self.library.setMinimumWidth(_SIDE_WIDTH * 3 // 4)
        self._centres.setMinimumWidth(_LEAST_PAGE_WIDTH)
        self._panels.setMinimumWidth(_SIDE_WIDTH)
        self.setStatusBar(self.status)

    def _connect(self) -> None:
        state, opener = self.state, self.opener
        self.welcome.open_button.clicked.connect(lambda: opener.choose_files())
        self.welcome.folder_button.clicked.connect(lambda: opener.choose_folder())
        self.welcome.example_chosen.connect(opener.open_example)
        self.welcome.recent_chosen.connect(lambda path, format: opener.open_paths([path], format))
        self.status.report_button.clicked.connect(self.report.present)
        self.tabs.currentChanged.connect(self._follow_tab)
        self.compare.plot_requested.connect(self._show_plot)
        self.classify.wanted.connect(lambda: self.show_page(self.pages.index(self.classify)))
        self.runner.changed.connect(lambda: self.predict.show_failure(self.runner.failure))
        self.workspaces.changed.connect(self._show_title)
        opener.started.connect(self.banner.hide)
        for page in self.pages:
            if page.panel:
                page.panel.run_button.pressed.connect(self.banner.hide)
        state.library_changed.connect(self._follow_library)
        state.unsaved_changed.connect(self._show_title)
        state.options_changed.connect(lambda: self.show_page(state.option("page", 0)))
        state.jobs.failed.connect(self._show_failure)
        state.jobs.changed.connect(self._close_if_due, Qt.ConnectionType.QueuedConnection)

    def _recall_geometry(self) -> None:
        self.resize(*_SIZE)
        self._columns.setSizes([_SIDE_WIDTH, _SIZE[0] - 2 * _SIDE_WIDTH - 2, _SIDE_WIDTH])
        if isinstance(geometry := recall("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        if isinstance(columns := recall("columns"), QByteArray):
            self._columns.restoreState(columns)

    def _follow_tab(self, number: int) -> None:
        self._centres.setCurrentIndex(number)
        self._panels.setCurrentIndex(number)
        self.runner.set_in_front(self.page is self.predict)
        self.state.set_option("page", number)

    def _follow_library(self) -> None:
        view = self._columns if self.state.documents else self.welcome
        if view is not self._views.currentWidget():
            self._views.setCurrentWidget(view)
            (self.library.table if self.state.documents else self.welcome.open_button).setFocus()

    def _show_title(self) -> None:
        path = self.workspaces.path
        self.setWindowTitle(
            f"{PurePath(path).stem}[*] – VMM Workbench" if path else "VMM Workbench[*]"
        )
        self.setWindowModified(self.state.unsaved)

    def _show_plot(self, request: ScoreRequest, sequences: Sequence[CodedSequence]) -> None:
        self.show_page(0)
        self.runner.show(request, tuple(sequences))

    def _show_failure(self, error: Exception) -> None:
        self._closing = False
        if isinstance(error, VMMError):
            self.state.notify(str(error), failure=True)
        elif isinstance(error, MemoryError):
            self.state.notify("There is not enough memory for that. Use less data.", failure=True)
        else:
            self.errors.report(error)


def _column(*widgets: QWidget) -> QWidget:
    """Widgets one above the other, of which the last takes the spare height."""
    column = QWidget()
    layout = QVBoxLayout(column)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    for widget in widgets:
        layout.addWidget(widget, widget is widgets[-1])
    return column


def _first_control(area: QWidget) -> QWidget | None:
    for widget in (area.focusProxy(), *area.findChildren(QWidget)):
        takes_tab = widget and widget.focusPolicy() & Qt.FocusPolicy.TabFocus
        if widget and takes_tab and widget.isVisible() and widget.isEnabled():
            return widget
    return None


def _dropped(event: QDropEvent) -> list[str]:
    return [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
