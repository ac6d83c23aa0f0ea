import numpy as np
import pytest

from tests.evaluation.inspection.made import read, write_notes
from vmm_core.evaluation.inspection.axes import make_axis, timeline_of
from vmm_core.evaluation.inspection.rulers import beat_edges

RULERS = ("bars", "seconds", "position")


@pytest.fixture
def changing(tmp_path):
    """Two bars of 4/4 at 120, then 6/8 at 60, with a chord and a long rest."""
    notes = [(0, 1, 60), (1, 1, 64), (1, 2, 67), (8, 0.5, 72), (11, 3, 60)]
    tempos, meters = ((0, 500_000), (8, 1_000_000)), ((0, 4, 4), (8, 6, 8))
    return write_notes(tmp_path / "c.mid", (1, 0, notes), tempos=tempos, meters=meters)


@pytest.mark.parametrize("encoding", ["paper", "pitch", "interval"])
@pytest.mark.parametrize("ruler", RULERS)
def test_every_symbol_has_a_place_of_its_own(changing, ruler, encoding):
    (sequence,) = read(changing, encoding)
    axis = make_axis(sequence, ruler)
    left, right = axis.spans(np.arange(len(sequence)))
    assert (left < right).all() and (right[:-1] <= left[1:] + 1e-9).all()
    assert axis.ruler.low <= left[0] and right[-1] <= axis.ruler.high + 1e-9
    assert [axis.index_at(x) for x in (left + right) / 2] == list(range(len(sequence)))


@pytest.mark.parametrize("ruler", RULERS)
def test_all_rulers_agree_on_when_a_note_starts(changing, ruler):
    axis = make_axis(read(changing)[0], ruler)
    # Beat 8 comes after 8 half seconds, and beat 11 three whole seconds later.
    assert [axis.ruler.seconds(x) for x in axis.notes.left[3:]] == pytest.approx([4, 7])
    assert axis.ruler.at_seconds(7) == pytest.approx(axis.notes.left[4])


def test_bars_and_beats_follow_the_meter(changing):
    (sequence,) = read(changing)
    ruler = make_axis(sequence, "bars").ruler
    assert ruler.ticks(0, 13, 4) == [(0, "1"), (4, "2"), (8, "3"), (11, "4")]
    assert ruler.ticks(7, 9, 8) == [(7, "2:4"), (8, "3"), (8.5, "3:2"), (9, "3:3")]
    assert beat_edges(timeline_of(sequence), 1, 3)[:7].tolist() == [4, 5, 6, 7, 8, 8.5, 9]
    assert make_axis(sequence, "seconds").ruler.bar_lines(0, 9, 10).tolist() == [0, 2, 4, 7]


def test_channels_of_a_piece_share_their_ruler(tmp_path):
    path = write_notes(tmp_path / "p.mid", (1, 0, [(0, 1, 60)]), (2, 0, [(30, 1, 60)]))
    assert [make_axis(sequence, "bars").ruler.high for sequence in read(path)] == [33, 33]
