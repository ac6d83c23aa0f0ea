"""The menu bar."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import PurePath
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu

from vmm_core.export.csv_file import EXCEL, EXCEL_SEMICOLON
from vmm_gui.examples import EXAMPLES
from vmm_gui.help import Help
from vmm_gui.recent import clear_recent, recent_files
from vmm_gui.scoring import model_files
from vmm_gui.widgets.actions import make_action
from vmm_gui.widgets.text import tooltip

if TYPE_CHECKING:
    from vmm_gui.window import MainWindow

_FORMATS = {
    "midi": "&MIDI",
    "fasta": "&FASTA",
    "tokens": "&Tokens (one sequence a line)",
    "bytes": "&Bytes",
}
_THEMES = {"system": "Follow the &system", "light": "&Light", "dark": "&Dark"}


class Menus(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, self._state = window, window.state
        self._menus: list[QMenu] = []
        self._conditions: dict[QAction, Callable[[], object]] = {}
        self._of_page: list[tuple[QMenu, QAction]] = []
        self.help = Help(window, window.state, self._all_actions)
        self._file_menu()
        self._library_menu()
        self._model_menu()
        self._view = self._view_menu()
        self._export = self._export_menu()
        self._help_menu()
        state = self._state
        for signal in (
            state.library_changed,
            state.selection_changed,
            state.results_changed,
            state.unsaved_changed,
            state.jobs.changed,
        ):
            signal.connect(self._enable)
        window.tabs.currentChanged.connect(self._follow_page)
        self._follow_page()
        self._enable()

    def _menu(self, title: str, parent: QMenu | None = None) -> QMenu:
        menu = QMenu(title, self._window)
        (parent or self._window.menuBar()).addMenu(menu)
        self._menus.append(menu)
        return menu

    def _add(
        self,
        menu: QMenu,
        text: str,
        slot: Callable[[], object],
        *keys: str,
        when: Callable[[], object] | None = None,
    ) -> QAction:
        action = make_action(menu, text, slot, *keys)
        menu.addAction(action)
        if when:
            self._conditions[action] = when
        return action

    def _file_menu(self) -> None:
        window, menu = self._window, self._menu("&File")
        opener, workspaces = window.opener, window.workspaces
        self._add(menu, "&Open files…", opener.choose_files, "Ctrl+O")
        self._add(menu, "Open a &folder…", opener.choose_folder, "Ctrl+Shift+O")
        formats = self._menu("Open a&s", menu)
        for title, choose in (("&Files", opener.choose_files), ("A f&older", opener.choose_folder)):
            kinds = self._menu(title, formats)
            for format, name in _FORMATS.items():
                self._add(kinds, f"{name}…", partial(choose, format))
        self.recent = self._menu("Open &recent", menu)
        self.recent.setToolTipsVisible(True)
        self.recent.aboutToShow.connect(self._list_recent)
        examples = self._menu("Open an &example", menu)
        for number, example in enumerate(EXAMPLES):
            self._add(examples, example.title, partial(opener.open_example, number))
        menu.addActions([action for page in window.pages for action in page.file_actions])
        menu.addSeparator()
        self._add(menu, "&New workspace", workspaces.start_afresh, "Ctrl+N")
        self._add(menu, "Open a &workspace…", workspaces.choose)
        for text, ask, key in (
            ("Sa&ve the workspace", False, "Ctrl+S"),
            ("Save the workspace &as…", True, "Ctrl+Shift+S"),
        ):
            save = partial(workspaces.save, ask=ask)
            self._add(menu, text, save, key, when=lambda: self._loaded() or self._state.results)
        menu.addSeparator()
        self._add(menu, "&Quit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _library_menu(self) -> None:
        library, menu = self._window.library, self._menu("&Library")
        self._add(menu, "&Filter", library.focus_filter, "Ctrl+F", when=self._loaded)
        self._add(menu, "Select &all", library.table.selectAll, when=self._loaded)
        menu.addActions(library.selection_actions)
        self._conditions |= dict.fromkeys(library.selection_actions, self._loaded)
        menu.addSeparator()
        self._add(menu, "&Import report", self._window.report.present, "Ctrl+I")

    def _model_menu(self) -> None:
        window, state, menu = self._window, self._state, self._menu("&Model")
        runner = window.runner
        self._add(menu, "&Run", window.run_page, "Ctrl+R", "F5", when=self._loaded)
        self._add(menu, "&Cancel", window.status.cancel, "Esc", when=lambda: state.jobs.foreground)
        automatic = self._add(
            menu,
            "Run by &itself when that is quick",
            lambda: runner.set_automatic(not runner.automatic),
        )
        automatic.setCheckable(True)
        automatic.setChecked(runner.automatic)
        menu.addSeparator()
        save = partial(model_files.save_result_model, window, state)
        self._add(menu, "&Save the model behind the result…", save, when=lambda: state.run)
        self._add(
            menu,
            "&Train on the selection and save…",
            lambda: model_files.save_trained_model(window, state, runner.spec),
            when=lambda: state.selection,
        )
        self._add(menu, "&Apply a saved model…", window.opener.choose_model)
        menu.addSeparator()
        menu.addActions([action for page in window.pages for action in page.model_actions])

    def _view_menu(self) -> QMenu:
        window, menu = self._window, self._menu("&View")
        menu.addSeparator()
        for number in range(window.tabs.count()):
            show = partial(window.show_page, number)
            title = f"&{number + 1} {window.tabs.tabText(number)}"
            self._add(menu, title, show, f"Ctrl+{number + 1}", when=self._loaded)
        self._add(menu, "Go to the ne&xt area", window.focus_next_area, "F6", when=self._loaded)
        menu.addSeparator()
        themes, group = self._menu("&Theme", menu), QActionGroup(self)
        for choice, title in _THEMES.items():
            action = self._add(themes, title, partial(window.appearance.choose, choice))
            action.setCheckable(True)
            action.setData(choice)
            group.addAction(action)
        themes.addSeparator()
        self._add(themes, "S&witch between light and dark", window.appearance.toggle, "Ctrl+T")

        def tick() -> None:
            for action in group.actions():
                action.setChecked(action.data() == window.appearance.choice)

        themes.aboutToShow.connect(tick)
        return menu

    def _export_menu(self) -> QMenu:
        state, menu = self._state, self._menu("E&xport")
        menu.addSeparator()
        self._add(
            menu,
            "Copy as &command",
            lambda: self._window.page.copy_command(),
            "Ctrl+Shift+C",
            when=self._loaded,
        )
        menu.addSeparator()
        semicolons = self._add(
            menu,
            "Use semicolons and &decimal commas",
            lambda: state.set_dialect(EXCEL_SEMICOLON if state.dialect == EXCEL else EXCEL),
        )
        semicolons.setCheckable(True)
        menu.aboutToShow.connect(lambda: semicolons.setChecked(state.dialect == EXCEL_SEMICOLON))
        return menu

    def _help_menu(self) -> None:
        menu = self._menu("&Help")
        self._add(menu, "&Help", partial(self.help.open_at, "start"), "F1")
        for title, anchor in (
            ("What the &bits mean", "bits"),
            ("Which &algorithm to pick", "pick"),
            ("&Keyboard", "keys"),
            ("Ab&out VMM Workbench", "about"),
        ):
            self._add(menu, title, partial(self.help.open_at, anchor))

    def _loaded(self) -> bool:
        return bool(self._state.documents)

    def _enable(self) -> None:
        for action, condition in self._conditions.items():
            action.setEnabled(bool(condition()))

    def _follow_page(self) -> None:
        """Put the actions of the page in front at the top of their menus."""
        for menu, action in self._of_page:
            menu.removeAction(action)
        page = self._window.page
        self._of_page = []
        for menu, actions in ((self._view, page.view_actions), (self._export, page.export_actions)):
            menu.insertActions(menu.actions()[0], actions)
            self._of_page += [(menu, action) for action in actions]

    def _list_recent(self) -> None:
        self.recent.clear()
        entries = recent_files()
        for path, format in entries:
            reopen = partial(self._window.opener.open_paths, [path], format)
            name = PurePath(path).name.replace("&", "&&")
            self._add(self.recent, name, reopen).setToolTip(tooltip(path))
        self.recent.addSeparator()
        self._add(self.recent, "Clear the list", clear_recent).setEnabled(bool(entries))

    def _all_actions(self) -> Iterator[QAction]:
        for menu in self._menus:
            yield from menu.actions()
        for page in self._window.pages:
            yield from (*page.view_actions, *page.export_actions)
