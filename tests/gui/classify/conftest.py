import pytest
from PySide6.QtCore import Qt

from tests.evaluation.classification.simulated import scop_records, write_fasta
from tests.gui.user import click_cell, drop


class User:
    """Works the Classify page with the mouse and the keyboard."""

    def __init__(self, qtbot, window, settle):
        self.qtbot, self.window, self.settle = qtbot, window, settle
        self.page, self.tabs = window.classify, window.classify.tabs
        self.form = self.tabs.classes.form

    def open(self, *paths):
        self.window.show_page(2)
        drop(self.window, *paths)
        self.settle()

    def click(self, widget, point=None):
        assert widget.isVisible() and widget.isEnabled()
        self.qtbot.mouseClick(
            widget, Qt.MouseButton.LeftButton, pos=point or widget.rect().center()
        )
        self.settle()

    def press(self, widget, *keys, modifier=Qt.KeyboardModifier.NoModifier):
        assert widget.isVisible() and widget.isEnabled()
        widget.setFocus()
        for key in keys:
            self.qtbot.keyClick(widget, key, modifier)
        self.settle()

    def type(self, field, text):
        field.selectAll()
        self.press(field, *text)

    def pick(self, combo, text):
        assert combo.isVisible()
        index = combo.findText(text, Qt.MatchFlag.MatchStartsWith)
        assert index >= 0
        combo.setCurrentIndex(index)
        combo.activated.emit(index)
        self.settle()

    def tick(self, *algorithms):
        for name, box in self.page.algorithms.boxes.items():
            if box.isChecked() != (name in algorithms):
                self.press(box, Qt.Key.Key_Space)

    def classify(self, *algorithms):
        if algorithms:
            self.tick(*algorithms)
        self.click(self.page.panel.run_button)
        return self.window.state.classification

    def go_to(self, title):
        bar = self.tabs.bar
        number = [bar.tabText(n) for n in range(bar.count())].index(title)
        self.click(bar, bar.tabRect(number).center())
        assert bar.currentIndex() == number

    def click_cell(self, table, row, column=0, *, double=False):
        click_cell(table, row, column, double=double)
        self.settle()

    def choose(self, action):
        assert action.isEnabled()
        action.trigger()
        self.settle()

    @staticmethod
    def read(table):
        """The rows that have been on screen."""
        cells = table.cells
        return [
            [cells.item(row, column).text() for column in range(cells.columnCount())]
            for row in range(cells.rowCount())
            if cells.item(row) is not None
        ]


@pytest.fixture
def user(qtbot, window, settle):
    window.resize(1280, 720)
    return User(qtbot, window, settle)


@pytest.fixture
def proteins(tmp_path):
    """Simulated: 12 proteins in each of five folds, different enough to cause some mistakes."""
    return write_fasta(tmp_path / "folds.fa", scop_records(change=0.45))


@pytest.fixture
def result(user, proteins):
    user.open(proteins)
    return user.classify("lz78", "ppm-c")
