import numpy as np
import pytest

from tests.evaluation.inspection.made import BARS, ODD_BAR, read, scored, write_notes
from vmm_core.encodings.describe import sequence_text
from vmm_core.encodings.sequence import Field
from vmm_core.evaluation.inspection import readout
from vmm_core.evaluation.inspection.captions import caption_of
from vmm_core.evaluation.inspection.notes import note_losses
from vmm_core.evaluation.inspection.passages import Ranking
from vmm_core.evaluation.inspection.piece import inspect_piece, is_piece
from vmm_core.evaluation.inspection.ranked import rank_channels, rank_piece, rank_sequence
from vmm_core.evaluation.inspection.sequence import Choices, inspect


def test_a_note_costs_the_sum_of_its_symbols_and_a_gap_belongs_to_the_next(waltz):
    drums = read(waltz)[2]
    assert sequence_text(drums).startswith("36:80:125:128:0:375:38:80:125:")
    losses = note_losses(drums, np.ones(len(drums)))
    assert losses.fields[:2].tolist() == [[3, 3, 4, 0], [3, 3, 4, 10]]
    assert losses.total[:2].tolist() == [10, 20]


def test_a_note_that_is_partly_in_the_training_part_has_no_loss(waltz):
    violin = read(waltz)[0]
    bits = np.ones(len(violin))
    bits[:12] = np.nan
    losses = note_losses(violin, bits)
    assert np.isnan(losses.fields[:2]).all() and losses.total[2] == 10


def test_the_first_note_has_no_interval_and_so_no_loss(waltz):
    violin = read(waltz, "interval")[0]
    total = note_losses(violin, np.ones(len(violin))).total
    assert np.isnan(total[0]) and (total[1:] == 1).all()


@pytest.mark.parametrize("encoding", ["paper", "pitch", "interval"])
@pytest.mark.parametrize("unit", ["bars", "bar totals"])
def test_the_odd_bar_ranks_first_in_the_piece_and_in_its_channel(waltz, encoding, unit):
    sequences = read(waltz, encoding)
    run = scored(sequences)
    first = rank_piece(inspect_piece(sequences, run), Ranking(unit)).rows[0]
    assert (first.cells[0], first.cells[-1]) == (str(ODD_BAR), "1: Violin")
    first = rank_sequence(inspect(sequences[0], run), Ranking(unit)).rows[0]
    assert (first.cells[0], first.cells[-1]) == (str(ODD_BAR), "B6 C#3 B5")
    assert first.extent == (3 * ODD_BAR - 3, 3 * ODD_BAR)


def test_the_heat_map_accounts_for_every_bit(waltz):
    sequences = read(waltz)
    run = scored(sequences, protocol="segments")
    piece = inspect_piece(sequences, run)
    totals = [score.losses.sum() for score in run.scores]
    assert is_piece(sequences) and piece.bars.bits.shape == (4, BARS)
    for bins in (piece.bars, piece.beats):
        assert bins.bits.sum(axis=1) == pytest.approx([sum(totals), *totals])
    assert (piece.bars.notes.T == [7, 3, 1, 3]).all() and not piece.bars.partly_scored
    assert rank_channels(piece, ODD_BAR - 1).rows[0].cells[-1] == "1: Violin"
    fields = [inspect_piece(sequences, run, Choices(field=f)).bars.bits for f in Field]
    np.testing.assert_allclose(sum(fields), piece.bars.bits)


def test_hovering_tells_the_note_its_probability_and_its_fields(waltz):
    sequences = read(waltz)
    shown = inspect(sequences[0], scored(sequences))
    note = 3 * (ODD_BAR - 1)
    index = shown.telling_symbol(note)
    bits = shown.score.losses[index]
    place, loss, total, split = readout.hover_text(shown, index).splitlines()
    assert place == f"Pitch of note {note + 1}, B6, bar {ODD_BAR} beat 1"
    assert loss == f"“9” in “95:”: {bits:.2f} bits, probability {readout.percent(2**-bits)}"
    assert total == f"The note: {shown.notes.total[note]:.1f} bits"
    assert split.startswith(f"pitch {shown.notes.fields[note, 0]:.1f} + velocity")
    assert "training part" in readout.hover_text(shown, 0)


def test_drums_go_by_their_names(waltz):
    drums = read(waltz, "pitch")[2]
    assert readout.place_text(drums, 1) == "Note 2, Snare, bar 1 beat 2"
    assert readout.note_names(drums, 0, 2) == "Kick, Snare"
    assert readout.glyphs(drums, 0, 2) == ["Kick", "Snare"]


def test_kept_runs_are_named_by_what_tells_them_apart(waltz):
    sequences = read(waltz)
    latest, kept = scored(sequences, order=2), scored(sequences, "lz78")
    other_encoding = scored(read(waltz, "pitch"))
    shown = inspect(sequences[0], latest, [kept, other_encoding, latest])
    assert [curve.name for curve in shown.curves] == ["PPM-C (longest context 2)", "LZ78"]
    assert shown.curves[1].mean == kept.scores[0].log_loss
    shown = inspect(sequences[0], kept, [scored(sequences, "lz78", "segments")])
    assert shown.curves[0].name == "LZ78, trained on the first half"


def test_the_baselines_and_the_training_part_are_the_score_s(waltz):
    sequences = read(waltz)
    shown = inspect(sequences[0], scored(sequences))
    assert dict(shown.baselines) == {"Uniform": np.log2(12), "Zero-order": shown.score.zero_order}
    assert shown.training == len(sequences[0]) // 2


def test_a_caption_says_what_made_the_result(waltz):
    sequences = read(waltz)
    run = scored(sequences[:2])
    mean = np.mean([score.log_loss for score in run.scores])
    assert caption_of(sequences, run).details == (
        f"{mean:.3f} bits a symbol on average (2 of 3 scored) · PPM-C, trained on the first half"
    )
    assert not caption_of(sequences[2:], run).covered


def test_an_alphabet_of_long_names_shows_only_the_likeliest(tmp_path):
    path = write_notes(tmp_path / "a.mid", (1, 0, [(beat, 1, 60 + beat) for beat in range(20)]))
    for name, bars in (("pitch", 8), ("pitch-class", 12)):
        (sequence,) = read(path, name)
        size = len(sequence.alphabet)
        assert len(readout.outcomes(sequence, 0, np.full(size, 1 / size))) == bars
