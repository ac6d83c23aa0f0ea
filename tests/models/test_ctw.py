"""BI-CTW and DE-CTW against the paper's equations."""

from fractions import Fraction

import numpy as np
import pytest

from tests.models import naive_ctw as naive
from vmm_core import BICTW, DECTW, Alphabet
from vmm_core.arrays import UNSCORED, pack
from vmm_core.models.bit_keys import Contexts, Tally, count_contexts
from vmm_core.models.bit_tree import weigh_tree

NAIVE = {BICTW: naive.bi_ctw, DECTW: naive.de_ctw}
FIGURE_3 = [1, 0, 1, 0, 1, 1, 0, 1, 0]


def sample(rng, size, length):
    """A few phrases in random order, with stray and unscored symbols. The phrases make chains."""
    common = rng.integers(size, size=4)
    phrases = [rng.choice(common, rng.integers(1, 14)) for _ in range(3)]
    codes = np.concatenate([phrases[i] for i in rng.integers(3, size=length)])[:length]
    draws = rng.random(length)
    codes = np.where(draws < 0.05, rng.integers(size, size=length), codes)
    return np.where(draws > 0.97, UNSCORED, codes).astype(np.int32)


def assert_equals_naive(kind, order, size, training, test):
    predictor = kind(order=order)._predictor(pack(training), size)
    expected = NAIVE[kind](training, size, order)
    trace = predictor.trace(test)
    np.testing.assert_array_equal(predictor.losses(test), trace.losses)
    for at, code in enumerate(test):
        probabilities, length = expected(test[:at])
        prediction = predictor.predict(test[:at])
        np.testing.assert_allclose(prediction.probabilities, probabilities, rtol=1e-9)
        assert prediction.context_length == length
        bits = -np.log2(probabilities)
        wanted = (bits[code], probabilities @ bits, length) if code >= 0 else (np.nan, np.nan, 0)
        np.testing.assert_allclose([track[at] for track in trace], wanted, atol=1e-9)


@pytest.mark.parametrize("size", [1, 2, 3, 4, 5, 12, 20])
@pytest.mark.parametrize(
    ("kind", "order"),
    [(BICTW, order) for order in (0, 1, 2, 3, 7, 12, 23, 63, 64)]
    + [(DECTW, order) for order in (0, 1, 2, 3, 8, 25)],
)
def test_equals_the_naive_version(kind, order, size):
    codes = sample(np.random.default_rng([order, size]), size, 100)
    assert_equals_naive(kind, order, size, [codes[:50], codes[50:53], codes[53:75]], codes[65:])


@pytest.mark.parametrize("kind", NAIVE)
@pytest.mark.parametrize("training", [[], [[]], [[2]], [[0] * 70], [[0, 1, 2] * 25], [[1, 2]] * 9])
@pytest.mark.parametrize("order", [0, 4, 64])
def test_degenerate_training_equals_the_naive_version(kind, training, order):
    training = [np.array(sequence, np.int32) for sequence in training]
    test = np.array([0] * 34 + [1, 2] + [0, 1, 2] * 12 + [UNSCORED, 1, 2, 2], np.int32)
    assert_equals_naive(kind, order, 3, training, test)


@pytest.mark.parametrize("kind", NAIVE)
def test_counts_beyond_the_table_of_logarithms(kind):
    codes = (np.random.default_rng(0).random(1530) < 0.2).astype(np.int32)
    assert_equals_naive(kind, 2, 2, [codes[:1500]], codes[1500:])


def test_the_paths_for_large_inputs_equal_the_naive_version(monkeypatch):
    monkeypatch.setattr("vmm_core.models.bit_keys._SORT_BLOCK", 8)
    for name in ("_LARGE_TREE", "_LARGE_BATCH", "_ENTROPY_BATCH", "_MOST_BRANCHES"):
        monkeypatch.setattr(f"vmm_core.models.bi_ctw.{name}", 3)
    codes = sample(np.random.default_rng(0), 12, 200)
    assert_equals_naive(BICTW, 16, 12, [codes[:180]], codes[180:])


def test_figure_3_with_its_misprints_corrected():
    events = [event for event in naive.symbol_events([FIGURE_3]) if len(event[0]) >= 2]
    tree = naive.Tree(events, 2, naive.KT)
    rows = {
        (): ([3, 4], Fraction(5, 2048), Fraction(55, 8192)),
        (0,): ([0, 3], Fraction(5, 16), Fraction(5, 16)),
        (1,): ([3, 1], Fraction(5, 128), Fraction(9, 256)),
        (0, 0): ([0, 0], 1, 1),
        (0, 1): ([0, 3], Fraction(5, 16), Fraction(5, 16)),
        (1, 0): ([2, 1], Fraction(1, 16), Fraction(1, 16)),
        (1, 1): ([1, 0], Fraction(1, 2), Fraction(1, 2)),
    }
    assert {s: (tree.counts[s], tree.own(s), tree.weighted(s)) for s in rows} == rows
    assert naive.mixture(events, 2, 2, naive.KT) == Fraction(55, 8192)


def test_the_kernel_weighs_figure_3():
    """The figure leaves out the first two bits. A gain is the estimate over the weighted value."""
    full, short = count_contexts(pack([np.array(FIGURE_3)]), 1, 2)
    chains = weigh_tree(Contexts(full, Tally(short.keys[:0], short.counts[:0])), 2)
    node_1, root = chains.blends["gap"]
    assert node_1 == pytest.approx((5 / 128) / (9 / 256), rel=1e-12)
    assert root == pytest.approx((5 / 2048) / (55 / 8192), rel=1e-12)


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("training", [FIGURE_3, [0, 0, 1] * 7, [1] * 6])
def test_bi_ctw_is_the_mixture_of_all_models(order, training):
    model = BICTW(order=order).fit([np.array(training)], Alphabet(range(2)))
    events = list(naive.symbol_events([training]))
    before = naive.mixture(events, order, 2, naive.KT)
    for context in np.ndindex(*[2] * order):
        after = naive.mixture([*events, (context, 0)], order, 2, naive.KT)
        zero = model.predict_proba(np.array(context[::-1]))[0]
        assert zero == pytest.approx(float(after / before), rel=1e-12)


@pytest.mark.parametrize(("size", "order"), [(2, 3), (3, 2), (4, 2), (5, 1)])
def test_de_ctw_is_a_product_of_mixtures_of_all_models(size, order):
    training = sample(np.random.default_rng(size), size, 30)
    model = DECTW(order=order).fit([training], Alphabet(range(size)))
    for context in np.ndindex(*[size] * order):
        expected = np.ones(size)
        for sides in naive.huffman_splits([training], size):
            events = naive.split_events([training], *sides)
            before = naive.mixture(events, order, size, naive.VOLF)
            for bit, side in enumerate(sides):
                after = naive.mixture([*events, (context, bit)], order, size, naive.VOLF)
                expected[list(side)] *= float(after / before)
        actual = model.predict_proba(np.array(context[::-1]))
        np.testing.assert_allclose(actual, expected, rtol=1e-12)


def test_unseen_symbols_share_a_balanced_subtree():
    unseen = DECTW().fit([np.array([0, 1, 0, 0])], Alphabet(range(1002))).predict_proba()[2:]
    assert unseen.max() / unseen.min() == pytest.approx(2)


@pytest.mark.parametrize("kind", NAIVE)
@pytest.mark.parametrize("size", [2, 20])
def test_a_grid_gives_the_losses_of_separate_models(kind, size):
    codes = sample(np.random.default_rng(size), size, 6000)
    training, test = pack([codes[:3000], codes[3000:4000]]), codes[4000:]
    grid = [{"order": order} for order in (8, 0, 64, 3, 31, 1)]
    shared = {at: losses.copy() for at, losses in kind._grid_losses(grid, training, test, size)}
    for at, settings in enumerate(grid):
        alone = kind(**settings)._predictor(training, size).losses(test)
        np.testing.assert_allclose(shared[at], alone, atol=1e-9)


@pytest.mark.parametrize("kind", NAIVE)
def test_a_long_trace_over_thousands_of_symbols_agrees_with_single_predictions(kind):
    rng = np.random.default_rng(0)
    codes = (rng.zipf(1.3, 60_000) * 7 % 5003).astype(np.int32)
    predictor = kind()._predictor(pack([codes[:20_000]]), 5003)
    test = codes[19_000:]
    trace = predictor.trace(test)
    for at in [0, 1, 2, 500, *rng.integers(len(test), size=25)]:
        probabilities, length, _ = predictor.predict(test[:at])
        bits = -np.log2(probabilities)
        assert probabilities.sum() == pytest.approx(1, abs=1e-12)
        expected = (bits[test[at]], probabilities @ bits, length)
        assert [track[at] for track in trace] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("name", "bi_ctw", "de_ctw"),
    [("bib", 2.157, 1.836), ("paper1", 3.503, 3.065), ("progc", 3.287, 2.881)],
)
def test_reference_values(corpora, name, bi_ctw, de_ctw):
    """An independent program's values. Its Huffman tree breaks ties in another way."""
    text = (corpora / "calgary" / name).read_bytes()
    training, test, alphabet = (
        [text[: len(text) // 2]],
        text[len(text) // 2 :],
        Alphabet(range(256)),
    )
    assert BICTW(order=32).fit(training, alphabet).log_loss(test) == pytest.approx(bi_ctw, abs=1e-3)
    assert DECTW(order=8).fit(training, alphabet).log_loss(test) == pytest.approx(de_ctw, abs=0.1)
