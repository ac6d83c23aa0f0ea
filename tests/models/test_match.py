"""`match` against its equations, and on simulated relatives."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.models import naive_match
from vmm_core import PROTEIN, Alphabet, Match
from vmm_core.arrays import UNSCORED, pack
from vmm_core.errors import Cancelled
from vmm_core.models.match_residues import COMPOSITION, remote_odds, substitution_odds
from vmm_core.models.match_votes import RESTART, Minutes
from vmm_core.models.match_weights import learn_weights, usual_weights
from vmm_core.progress import Progress

BACKGROUND_BITS = 4.19


def protein(length, seed):
    return np.random.default_rng(seed).choice(20, length, p=COMPOSITION).astype(np.int32)


def relative(codes, share, seed):
    """A share of the residues is drawn again, from their likely substitutes."""
    random, rows = np.random.default_rng(seed), substitution_odds() * COMPOSITION
    drawn = [random.choice(20, p=rows[code] / rows[code].sum()) for code in codes]
    return np.where(random.random(len(codes)) < share, drawn, codes).astype(np.int32)


def noisy(codes, size, share, seed):
    random = np.random.default_rng(seed)
    changed = random.random(len(codes)) < share
    return np.where(changed, random.integers(size, size=len(codes)), codes).astype(np.int32)


def with_indels(codes):
    """Five residues are lost at 40, and seven gained at what was 80."""
    return np.concatenate((codes[:40], codes[45:80], protein(7, 99), codes[80:]))


ANCESTOR = protein(130, 0)
FAMILY = [protein(90, 1), relative(ANCESTOR, 0.7, 2), relative(ANCESTOR[20:], 0.5, 3)]


def check_equal(model, query, distributions, tolerance):
    expected, trace = np.array(list(distributions)), model.trace(query)
    assert_allclose(trace.losses, -np.log2(expected[np.arange(len(query)), query]), atol=tolerance)
    assert_allclose(trace.entropy, -(expected * np.log2(expected)).sum(axis=1), atol=tolerance)
    for at in range(0, len(query), 17):
        assert_allclose(model.predict_proba(query[:at]), expected[at], atol=tolerance)


@pytest.mark.parametrize(
    ("passages", "gaps", "small"), [(8, 0.1, 3000), (2, 0.3, 50), (1, 0.0, 3000), (20, 0.02, 200)]
)
def test_proteins_follow_the_equations(passages, gaps, small, monkeypatch):
    monkeypatch.setattr("vmm_core.models.match_seeds.SMALL_INDEX", small)
    broken = np.insert(relative(ANCESTOR, 0.2, 4), 60, UNSCORED)
    training = [*FAMILY, broken, np.tile(protein(11, 5), 6)]
    query = np.concatenate((protein(20, 6), with_indels(relative(ANCESTOR, 0.3, 7)), FAMILY[0]))
    model = Match(passages=passages, gaps=gaps).fit(training, PROTEIN)
    expected = naive_match.Proteins(training, passages, gaps).distributions(query)
    check_equal(model, query, expected, 5e-4)  # The profiles are rounded to single precision.


@pytest.mark.parametrize(("size", "passages"), [(2, 8), (4, 1), (20, 3), (300, 8)])
def test_other_alphabets_follow_the_equations(size, passages):
    theme = np.random.default_rng(size).integers(size, size=70).astype(np.int32)
    training = [noisy(np.tile(theme, 2), size, 0.1, seed) for seed in range(3)]
    training[1][50] = UNSCORED
    query = noisy(np.concatenate((theme[30:], theme)), size, 0.15, 9)
    model = Match(passages=passages).fit(training, Alphabet(range(size)))
    weights = model._fitted.predictor._model.weights
    expected = naive_match.symbol_distributions(training, size, passages, weights, query)
    check_equal(model, query, expected, 1e-9)


def test_a_protein_prediction_reads_neither_its_own_residue_nor_a_later_one():
    model, query = Match().fit(FAMILY, PROTEIN), with_indels(relative(ANCESTOR, 0.3, 4))
    trace = model.trace(query)
    for at in (0, 3, 25, 42, 84, 120):
        total = 0.0
        for residue in range(20):
            other = model.trace(np.concatenate((query[:at], [residue], protein(30, residue))))
            assert_array_equal(other.losses[:at], trace.losses[:at])
            assert other.entropy[at] == trace.entropy[at]
            assert other.context_length[at] == trace.context_length[at]
            total += 2 ** -other.losses[at]
        assert total == pytest.approx(1, abs=1e-12)


def test_packed_proteins_are_scored_as_if_alone():
    model = Match().fit(FAMILY, PROTEIN)
    pieces = [ANCESTOR[:70], ANCESTOR[70:], ANCESTOR[:2], FAMILY[0]]
    alone = np.concatenate([[*model.symbol_losses(piece), np.nan] for piece in pieces])
    assert_array_equal(model._fitted.predictor.losses(pack(pieces)), alone)
    assert_array_equal(model.symbol_losses(pieces[1], [*pieces[0], UNSCORED]), alone[71:131])


@pytest.mark.parametrize(
    "training", [[], [""], ["W"], ["AC"], ["XXX"], ["Q" * 3000], ["GPP" * 1000], ["ACDEF"] * 200]
)
def test_any_proteins_give_distributions(training):
    model, query = Match().fit(training, PROTEIN), "Q" * 40 + "GPP" * 15 + "XACDEFACDEFW"
    losses = model.symbol_losses(query)
    for at, code in enumerate(PROTEIN.encode(query)):
        probabilities = model.predict_proba(query[:at])
        assert probabilities.min() > 0
        assert probabilities.sum() == pytest.approx(1, abs=1e-12)
        assert code < 0 or losses[at] == pytest.approx(-np.log2(probabilities[code]))


def test_a_copy_is_cheap_a_relative_cheaper_than_chance_and_a_stranger_no_dearer():
    model = Match().fit([ANCESTOR], PROTEIN)
    assert model.symbol_losses(ANCESTOR)[60:].mean() < 0.6
    assert model.log_loss(relative(ANCESTOR, 0.6, 1)) < BACKGROUND_BITS - 0.7
    assert model.log_loss(protein(5000, 2)) == pytest.approx(BACKGROUND_BITS, abs=0.06)


def test_the_source_follows_a_relative_through_its_gaps():
    model = Match().fit([protein(200, 1), [], ANCESTOR, protein(100, 2)], PROTEIN)
    query = with_indels(relative(ANCESTOR, 0.3, 3))
    for at, position in ((35, 35), (65, 70), (115, 113)):
        _, length, source = model.explain(query[:at])
        assert (source.sequence, source.position) == (2, position)
        assert 0.5 < source.weight < 1
        assert length == at


def test_the_context_length_marks_what_resembles_the_training_set():
    model = Match().fit([ANCESTOR, *(protein(150, seed) for seed in range(10, 20))], PROTEIN)
    query = np.concatenate((protein(300, 1), relative(ANCESTOR, 0.5, 2), protein(300, 3)))
    resembles = model.trace(query).context_length > 0
    assert resembles[330:425].all()
    assert resembles[:300].mean() < 0.05 and resembles[460:].mean() < 0.05
    assert model.explain(query[:200]).source is None


def test_a_column_that_relatives_conserve_is_trusted_more():
    conserved = np.arange(len(ANCESTOR)) % 2 == 0
    members = [np.where(conserved, ANCESTOR, protein(130, seed)) for seed in range(1, 42)]
    one, many = (
        Match().fit(members[1:stop], PROTEIN).symbol_losses(members[0]) for stop in (2, 41)
    )
    assert many[conserved][15:].mean() < one[conserved][15:].mean() - 0.7


def test_only_proteins_use_substitutions():
    query = relative(ANCESTOR, 1.0, 1)
    exact = Match(substitutions=False).fit([ANCESTOR], PROTEIN).symbol_losses(query)
    assert_array_equal(Match().fit([ANCESTOR], Alphabet(range(20))).symbol_losses(query), exact)
    assert Match().fit([ANCESTOR], PROTEIN).log_loss(query) < exact.mean() - 0.2


@pytest.mark.parametrize("size", [4, 256, 5000])
def test_a_passage_is_followed_through_mismatches(size):
    theme = np.random.default_rng(0).integers(size, size=600).astype(np.int32)
    model = Match().fit([noisy(theme, size, 0.1, seed) for seed in range(3)], Alphabet(range(size)))
    query = noisy(theme, size, 0.1, 9)
    just_after = np.flatnonzero((query != theme)[:-1] & (query == theme)[1:]) + 1
    assert np.median(model.symbol_losses(query)[just_after]) < 1  # Likelier than all others.
    _, length, source = model.explain(query[: just_after[-1]])
    assert source.position == just_after[-1]
    assert length > 100


def test_chance_matches_are_not_trusted():
    codes = np.random.default_rng(0).integers(4, size=12_000)
    assert Match().fit([codes[:10_000]], Alphabet(range(4))).log_loss(codes[10_000:]) < 2.06


def test_predictions_agree_with_the_trace_across_a_restart():
    theme = np.random.default_rng(0).integers(4, size=500).astype(np.int32)
    model = Match().fit([noisy(np.tile(theme, 3), 4, 0.1, 1)], Alphabet(range(4)))
    query = np.concatenate(([1, UNSCORED], noisy(np.tile(theme, 9), 4, 0.1, 2)))
    trace = model.trace(query)
    for at in range(RESTART - 2, RESTART + 12):
        probabilities, length, _ = model.explain(query[:at])
        assert -np.log2(probabilities[query[at]]) == pytest.approx(trace.losses[at])
        assert length == trace.context_length[at]


@pytest.mark.parametrize("weight", [0.1, 3.0])
def test_learning_recovers_the_weight_of_a_vote(weight):
    right = np.random.default_rng(0).random((5000, 1)) < (weight + 0.1) / (weight + 1)
    minutes = Minutes(np.full((5000, 1), 700, np.int32), right.astype(np.uint8), np.full(5000, 0.1))
    minutes.usual[~right[:, 0]] = 0.9
    assert learn_weights(minutes)[700] == pytest.approx(weight, rel=0.15)


def test_no_votes_teach_nothing():
    minutes = Minutes(np.full((9, 2), -1, np.int32), np.zeros((9, 2), np.uint8), np.ones(9))
    assert_allclose(learn_weights(minutes), usual_weights())


def test_protein_work_can_be_cancelled():
    model, progress = Match().fit(FAMILY, PROTEIN), Progress()
    progress.cancel()
    for work in (lambda codes: Match().fit([codes], PROTEIN), model.trace):
        with progress.watching(), pytest.raises(Cancelled):
            work(ANCESTOR)


@pytest.mark.parametrize("odds", [substitution_odds(), remote_odds()], ids=["62", "45"])
def test_the_matrices_are_odds(odds):
    assert_array_equal(odds.argmax(axis=1), np.arange(20))
    assert COMPOSITION @ odds @ COMPOSITION == pytest.approx(1, abs=0.06)


@pytest.mark.parametrize(("name", "most"), [("titin_human.fa", 3.4), ("fibronectin.fasta", 3.85)])
def test_real_repeats_lower_the_loss(corpora, name, most):
    text = "".join((corpora / "protein/repeats" / name).read_text().splitlines()[1:])
    half = len(text) // 2
    assert Match().fit([text[:half]], PROTEIN).log_loss(text[half:]) < most
