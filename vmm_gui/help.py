"""The Help window."""

from collections.abc import Callable, Iterable
from pathlib import Path
from string import Template

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from vmm_core import __version__
from vmm_gui.choices import algorithm_groups
from vmm_gui.examples import resource
from vmm_gui.state import AppState
from vmm_gui.widgets.reader import Reader
from vmm_gui.widgets.text import markup


class Help(Reader):
    """The algorithms and the shortcuts are listed from their declarations."""

    def __init__(
        self, parent: QWidget, state: AppState, actions: Callable[[], Iterable[QAction]]
    ) -> None:
        super().__init__(parent, state, "Help")
        self._actions = actions

    def open_at(self, anchor: str) -> None:
        self.present()
        self.text.scrollToAnchor(anchor)

    def content(self) -> str:
        page = Template(Path(resource("help.html")).read_text(encoding="utf-8"))
        return page.substitute(algorithms=_algorithms(), keys=self._keys(), version=__version__)

    def _keys(self) -> str:
        native = QKeySequence.SequenceFormat.NativeText
        rows = (
            _row(" or ".join(key.toString(native) for key in action.shortcuts()), action.iconText())
            for action in self._actions()
            if action.shortcuts()
        )
        return "".join(dict.fromkeys(rows))


def _algorithms() -> str:
    return "".join(
        f"<h3>{heading}</h3><table>{''.join(_row(m.title, m.summary) for m in models)}</table>"
        for heading, models in algorithm_groups().items()
    )


def _row(term: str, meaning: str) -> str:
    return (
        f"<tr><td width='150'><b>{markup(term)}</b></td><td>{markup(meaning.rstrip('…'))}</td></tr>"
    )
