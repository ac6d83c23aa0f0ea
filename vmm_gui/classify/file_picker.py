"""A list that picks some of the library's files."""

import os
from collections import Counter
from pathlib import PurePath

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox

from vmm_gui.classify.request import chosen_documents, chosen_paths
from vmm_gui.state import AppState
from vmm_gui.widgets.dialogs import ask_files, ask_folder
from vmm_gui.widgets.text import count, tooltip

_LISTED = 20
"""With more files or folders than this, the library's selection is the way to pick them."""


class FilePicker(QComboBox):
    """Keeps the paths in an option. `unset` is what it shows while there are none."""

    def __init__(self, state: AppState, key: str, name: str, unset: str) -> None:
        super().__init__()
        self.unset = unset
        self._state, self._key = state, key
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMaxVisibleItems(25)
        self.activated.connect(self._pick)

    def refresh(self) -> None:
        chosen = chosen_documents(self._state, self._key)
        paths = chosen_paths(self._state, self._key) if chosen else []
        choices = [(self.unset, []), *self._choices()]
        if paths not in [choice for _, choice in choices]:
            choices.append(
                (chosen[0].name if len(chosen) == 1 else count(len(chosen), "file"), paths)
            )
        self.clear()
        for number, (text, choice) in enumerate(choices):
            self.addItem(text, choice)
            self.setItemData(number, tooltip("\n".join(choice[:9])), Qt.ItemDataRole.ToolTipRole)
        self.insertSeparator(self.count())
        self.addItem("The files selected in the library", "selection")
        self.addItem("Open files…", "files")
        self.addItem("Open a folder…", "folder")
        self.setCurrentIndex([choice for _, choice in choices].index(paths))

    def _choices(self) -> list[tuple[str, list[str]]]:
        documents = self._state.documents
        folders = Counter(os.path.dirname(document.path) for document in documents)
        choices = []
        if 1 < len(folders) <= _LISTED:
            choices += [(f"Folder {PurePath(f).name}", [f]) for f, n in folders.items() if n > 1]
        if len(documents) <= _LISTED:
            choices += [(document.name, [document.path]) for document in documents]
        return choices

    def _pick(self, index: int) -> None:
        choice = self.itemData(index)
        if isinstance(choice, list):
            self._state.set_option(self._key, choice)
        elif choice == "selection":
            if paths := list(dict.fromkeys(s.file for s in self._state.selection)):
                self._state.set_option(self._key, paths)
            else:
                self._state.notify("Select some files in the library first.")
        elif paths := self._ask(choice):
            self._state.set_option(self._key, paths)
            self._state.open_requested.emit(paths)
        self.refresh()

    def _ask(self, what: str) -> list[str]:
        if what == "files":
            return ask_files(self, self.accessibleName())
        return list(filter(None, [ask_folder(self, self.accessibleName())]))
