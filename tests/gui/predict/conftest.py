import pytest

from tests.evaluation.inspection.made import repeat_protein, write_waltz
from tests.gui.user import pick, press
from tests.samples import write_fasta


@pytest.fixture
def page(window):
    return window.predict


@pytest.fixture
def run(window, opened, settle):
    """A function that opens any files, and runs an algorithm on the selection."""

    def run(*paths, algorithm="ppm-c"):
        window.state.set_option("predict/algorithm", algorithm)
        if paths:
            opened(*paths)
        pick(window.predict_panel.algorithm, algorithm)
        press(window, "Ctrl+R")
        settle()

    return run


@pytest.fixture
def waltz(tmp_path):
    return write_waltz(tmp_path / "waltz.mid")


@pytest.fixture
def repeats(tmp_path):
    return write_fasta(tmp_path / "repeats.fa", repeat_protein())


@pytest.fixture
def piece(page, run, waltz):
    """The view of the whole waltz, scored."""
    run(waltz)
    assert page.piece_view.isVisible()
    return page.piece_view


@pytest.fixture
def violin(page, state, settle, piece):
    """The view of the waltz's first channel, with the keys going to its plot."""
    state.select(state.sequences[:1])
    settle()
    page.sequence_view.plot.setFocus()
    return page.sequence_view
