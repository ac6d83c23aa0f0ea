"""Take the pictures in docs/images by following the user guide on the examples.

xvfb-run -s "-screen 0 1400x900x24" .venv/bin/python -m scripts.screenshots
"""

import os
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QTableView

from benchmarks.driver import Driver, driven_window

FOLDER = Path(__file__).parents[1] / "docs" / "images"


def shoot(driver: Driver, name: str) -> None:
    driver.do(lambda: None)
    if not driver.window.grab().toImage().save(str(FOLDER / f"{name}.png")):
        raise SystemExit(f"{name}.png could not be written to {FOLDER}.")


def click_row(driver: Driver, table: QTableView, row: int) -> None:
    at = table.visualRect(table.model().index(row, 0)).center()
    driver.do(lambda: QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=at))


def pick(driver: Driver, combo: QComboBox, text: str) -> None:
    index = combo.findText(text, Qt.MatchFlag.MatchStartsWith)
    if index < 0:
        raise SystemExit(f"The list {combo.accessibleName()!r} has no entry {text!r}.")
    combo.setCurrentIndex(index)
    driver.do(partial(combo.activated.emit, index))


def open_example(driver: Driver, number: int) -> None:
    driver.do(driver.clear)
    driver.do(driver.window.welcome.example_buttons[number].click)


def surprising_bar(driver: Driver) -> None:
    window, page = driver.window, driver.window.predict
    open_example(driver, 0)
    encodings = window.library.encoding
    pick(driver, encodings, encodings.itemText(encodings.findData("pitch")))
    driver.do(page.header.score_all.click)
    click_row(driver, page.piece_view.passages.table, 0)
    shoot(driver, "piece")
    click_row(driver, page.piece_view.channels, 0)
    shoot(driver, "channel")


def repeats(driver: Driver) -> None:
    open_example(driver, 1)
    passages = driver.window.predict.sequence_view.passages
    pick(driver, passages.order, "Repeats")
    shoot(driver, "repeats")


def mistake(driver: Driver) -> None:
    window, tabs = driver.window, driver.window.classify.tabs
    open_example(driver, 2)
    driver.do(partial(window.show_page, 2))
    pick(driver, tabs.classes.form.split, "Whole superfamilies")
    shoot(driver, "classes")
    driver.do(window.run_page)
    driver.do(partial(tabs.bar.setCurrentIndex, 2))
    click_row(driver, tabs.confusion.pairs, 0)
    click_row(driver, tabs.confusion.members, 0)
    shoot(driver, "mistake")


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "xcb")
    FOLDER.mkdir(exist_ok=True)
    with driven_window() as driver:
        driver.window.runner.set_automatic(True)
        for task, theme in ((surprising_bar, "light"), (repeats, "light"), (mistake, "dark")):
            driver.do(partial(driver.window.appearance.choose, theme))
            task(driver)


if __name__ == "__main__":
    main()
