"""Asking for files. The dialogs start in the folder that was last used."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from vmm_core.export.csv_file import EXCEL, EXCEL_SEMICOLON, Table, safe_filename, write_csv
from vmm_core.progress import Progress
from vmm_gui.preferences import recall_text, remember
from vmm_gui.state import AppState

ALL_FILES = "All files (*)"
SEQUENCE_FILES = (
    ALL_FILES,
    "MIDI (*.mid *.midi *.kar *.rmi)",
    "FASTA (*.fa *.fasta *.faa *.fas *.gz)",
)
CSV_DIALECTS = {
    "CSV with commas (*.csv)": EXCEL,
    "CSV with semicolons and decimal commas (*.csv)": EXCEL_SEMICOLON,
}
Button = QMessageBox.StandardButton


def ask_files(parent: QWidget, title: str, filters: Sequence[str] = (ALL_FILES,)) -> list[str]:
    paths, _ = QFileDialog.getOpenFileNames(parent, title, _folder(), ";;".join(filters))
    if paths:
        used(paths[0])
    return paths


def ask_file(parent: QWidget, title: str, filters: Sequence[str] = (ALL_FILES,)) -> str | None:
    return used(QFileDialog.getOpenFileName(parent, title, _folder(), ";;".join(filters))[0])


def ask_folder(parent: QWidget, title: str) -> str | None:
    return used(QFileDialog.getExistingDirectory(parent, title, _folder()))


def ask_save(parent: QWidget, title: str, name: str, filters: Sequence[str]) -> str | None:
    """A path that ends in one of the filters' suffixes. `name` may be any text, with no suffix."""
    return _ask_save(parent, title, name, filters)[0]


def ask_question(parent: QWidget, title: str, text: str, buttons: Button) -> Button:
    box = QMessageBox(QMessageBox.Icon.Question, title, text, buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    answer = Button(box.exec())
    box.deleteLater()
    return answer


def write_in_background(
    state: AppState, path: str, write: Callable[[Progress], object], note: str = ""
) -> None:
    """Run `write` as a job, and tell the user how it ended. `note` says what the file lacks."""
    name = Path(path).name
    notice = f"Saved {name}. {note}" if note else f"Saved {path}"
    state.jobs.start(f"Writing {name}", write, lambda _: state.notify(notice), writes=True)


def export_csv(
    parent: QWidget, state: AppState, name: str, table: Callable[[], Table], note: str = ""
) -> None:
    """Ask for a file and its dialect, and write it. `table` is called off the window's thread."""
    filters = sorted(CSV_DIALECTS, key=lambda text: CSV_DIALECTS[text] != state.dialect)
    path, chosen = _ask_save(parent, "Export as CSV", name, filters)
    if path:
        dialect = CSV_DIALECTS[chosen]
        state.set_dialect(dialect)
        write_in_background(state, path, lambda p: write_csv(table(), path, dialect, p), note)


def _ask_save(
    parent: QWidget, title: str, name: str, filters: Sequence[str]
) -> tuple[str | None, str]:
    suffixes = {text: re.findall(r"\*(\.\w+)", text) for text in filters}
    start = Path(_folder(), safe_filename(name) + suffixes[filters[0]][0])
    path, chosen = QFileDialog.getSaveFileName(parent, title, str(start), ";;".join(filters))
    chosen = chosen if chosen in suffixes else filters[0]
    if path and not any(path.lower().endswith(tuple(own)) for own in suffixes.values()):
        path += suffixes[chosen][0]
        question = f"{Path(path).name} already exists. Replace it?"
        buttons = Button.Yes | Button.No
        if Path(path).exists() and ask_question(parent, title, question, buttons) != Button.Yes:
            return None, chosen
    return used(path), chosen


def _folder() -> str:
    return recall_text("folder", str(Path.home()))


def used(path: str) -> str | None:
    """Have the next dialog start beside this path, if it is one."""
    if path:
        remember("folder", str(Path(path).parent))
    return path or None
