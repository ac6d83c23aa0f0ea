import numpy as np
import pytest

from tests.evaluation.inspection.made import mutated, protein, read, repeat_protein, scored
from tests.samples import proteins
from vmm_core.evaluation.inspection import readout
from vmm_core.evaluation.inspection.likeness import likenesses
from vmm_core.evaluation.inspection.passages import Ranking
from vmm_core.evaluation.inspection.piece import list_scores
from vmm_core.evaluation.inspection.ranked import rank_sequence
from vmm_core.evaluation.inspection.regions import name_sources
from vmm_core.evaluation.inspection.repeats import find_repeats, main_period
from vmm_core.evaluation.inspection.sequence import inspect


def repeats_of(residues):
    return find_repeats(proteins(residues)[0].codes)


def test_a_tandem_repeat_is_found_with_its_period_and_its_ends():
    (repeat,) = repeats_of(repeat_protein())
    assert repeat.period == 33 and repeat.tandem
    assert (repeat.start, repeat.stop) == pytest.approx((200, 464), abs=8)


@pytest.mark.parametrize(("before", "after"), [(12, 8), (12, 2), (3, 9)])
def test_a_linker_between_two_runs_is_no_repeat(before, after):
    copies = [mutated(protein(33, 1), 0.1, seed) for seed in range(before + after)]
    first, second = repeats_of("".join([*copies[:before], protein(130, 2), *copies[before:]]))
    assert first.period == 33
    assert (first.stop, second.start) == pytest.approx((33 * before, 33 * before + 130), abs=8)


def test_a_distant_copy_marks_both_places():
    domain = protein(40, 1)
    first, second = repeats_of(protein(50, 2) + domain + protein(200, 3) + domain + protein(9, 4))
    assert (first.period, second.period, first.tandem) == (240, -240, False)
    assert (first.start, second.start) == pytest.approx((50, 290), abs=8)


def test_a_run_of_one_residue_is_low_complexity_and_sets_no_period():
    found = repeats_of(protein(100, 1) + "Q" * 40 + protein(100, 2))
    assert [repeat.simple for repeat in found] == [True] and main_period(found) is None


def test_few_random_proteins_show_a_repeat():
    assert sum(bool(repeats_of(protein(300, seed))) for seed in range(60)) <= 3


@pytest.mark.parametrize("residues", ["M", "MK", "X" * 200])
def test_short_and_unknown_residues_have_no_repeats(residues):
    assert repeats_of(residues) == []


@pytest.mark.parametrize(
    ("name", "record", "place", "periods"),
    [
        ("ankyrin_WP_269672356.fa", "WP_", 190, range(30, 36)),
        ("fibronectin.fasta", "FINC", 1450, range(88, 96)),
        ("titin_human.fa", "TITIN", 6000, range(90, 98)),
        ("uniprot_PRDM.fasta", "PRDM9", 700, [28]),
    ],
)
def test_real_repeats_have_the_length_of_their_known_domain(corpora, name, record, place, periods):
    sequence = next(s for s in read(corpora / "protein" / "repeats" / name) if record in s.name)
    (repeat,) = (r for r in find_repeats(sequence.codes) if r.start <= place < r.stop)
    assert repeat.tandem and repeat.period in periods


def test_repeats_are_listed_before_anything_is_run():
    shown = inspect(proteins(repeat_protein())[0])
    (row,) = rank_sequence(shown, Ranking("repeats")).rows
    assert row.cells[-1] == "8 copies of 33 residues" and row.period == 33
    assert dict(shown.baselines)["Background"] == 4.19 and shown.highlight is None


def test_a_likeness_is_placed_and_names_its_source():
    domain = protein(90, 1)
    query, *training = proteins(
        protein(150, 2) + mutated(domain, 0.2, 7) + protein(150, 3), protein(300, 4), domain
    )
    shown = inspect(query, scored([query], "match", "train", training))
    (likeness,) = shown.likenesses
    assert (likeness.start, likeness.stop) == pytest.approx((150, 240), abs=25)
    assert shown.highlight == likeness.best
    assert name_sources(shown)[likeness][0] == f"Like p3 near {likeness.best - 150 + 1}"


def test_common_residues_alone_make_no_likeness():
    codes = proteins("L" * 60 + protein(200, 1))[0].codes
    frequencies = np.bincount(codes, minlength=20) + 5
    assert likenesses(codes, -np.log2(frequencies / frequencies.sum())[codes]) == []


def test_a_residue_outside_the_alphabet_says_so():
    sequences = proteins(protein(80, 1) + "X" + protein(9, 2))
    shown = inspect(sequences[0], scored(sequences))
    assert readout.hover_text(shown, 80) == "Xaa 81\n“X”: outside the alphabet, so not scored"


def test_a_listing_sorts_failures_last():
    sequences = proteins(protein(100, 1), "M", "AC" * 60)
    listing = list_scores(sequences, scored(sequences))
    assert listing.order("mean").tolist() == [2, 0, 1]
    assert listing.order("mean", descending=True).tolist() == [0, 2, 1]


def test_a_large_alphabet_shows_the_likeliest_the_actual_symbol_and_the_rest(tmp_path):
    (tmp_path / "a.txt").write_text("plain words")
    (sequence,) = read(tmp_path / "a.txt")
    probabilities = np.arange(256.0) / np.arange(256).sum()
    shown = readout.outcomes(sequence, 0, probabilities)
    assert [o.label for o in shown if o.actual] == ["p"]
    assert (shown[0].label, shown[-1].label) == ("0xFF", "248 others")
    assert sum(o.probability for o in shown) == pytest.approx(1)
