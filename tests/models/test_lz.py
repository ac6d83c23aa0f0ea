from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.models import naive_paper
from tests.models.cases import cases, check_against, check_grid, draw_case, half_split
from vmm_core import LZ78, LZMS, Alphabet
from vmm_core.arrays import pack
from vmm_core.models.lz import _Dictionary
from vmm_core.models.lz_trie import Parser, list_children

LETTERS = Alphabet("abcdr")
BACK_SHIFT_2 = "a ab abr b br bra r ra rac ac aca c ca cad ad ada d da dab abra"
TABLE_1 = {
    (0, 0): "a b r ac ad ab ra",
    (0, 1): "a b r ac ad ab ra br aca d abr",
    (1, 0): "a ab b br r ra ac c ca ad d da abr",
    (1, 1): "a ab b br r ra ac c ca ad d da abr bra aca ada abra",
    (2, 0): BACK_SHIFT_2,
    (2, 1): BACK_SHIFT_2 + " brac acad adab",
    (2, 2): BACK_SHIFT_2 + " brac acad adab raca cada dabr",
}


def check_dictionary(sequences, m, s, phrases):
    """It holds just `phrases`, in that order."""
    trie = Parser(pack(sequences), m, s).parse(s + 1)
    assert len(trie.parent) == len(phrases) + 1
    for node, (*prefix, symbol) in enumerate(phrases, 1):
        children = np.empty(symbol + 1, np.int32)
        list_children(trie, np.array(prefix, np.int32), children)
        assert children[symbol] == node


@pytest.mark.parametrize(("m", "s"), TABLE_1)
def test_table_1(m, s):
    training = [LETTERS.encode("abracadabra")]
    expected = [tuple(LETTERS.encode(phrase).tolist()) for phrase in TABLE_1[m, s].split()]
    check_dictionary(training, m, s, expected)
    assert naive_paper.lz_phrases(training, m, s) == expected


@pytest.mark.parametrize(
    ("symbol", "context", "probability"),
    [("b", "ar", 5 / 33), ("d", "ra", 1 / 5), ("b", "raa", 5 / 33), ("b", "a", 5 / 17)],
)
def test_figure_1(symbol, context, probability):
    model = LZ78().fit(["abracadabra"], LETTERS)
    assert model.predict_proba(context)[LETTERS.code(symbol)] == pytest.approx(probability)


def test_figure_1_read_with_a_back_shift():
    """Section 3.6 keeps the tree of LZ78, and changes only the way back from a leaf."""
    trie = Parser(pack([LETTERS.encode("abracadabra")]), 0, 0).parse(1)
    prediction = _Dictionary(trie, len(LETTERS), 1).predict(LETTERS.encode("raa"))
    assert prediction.probabilities[LETTERS.code("b")] == pytest.approx(5 / 17)


def test_back_shift_keeps_a_context_after_a_leaf():
    model = LZMS(m=1, s=0).fit(["abracadabra"], LETTERS)
    assert model.explain("raa").context_length == 1
    assert model.predict_proba("raa") == pytest.approx(model.predict_proba("a"))


@given(cases, st.integers(0, 7), st.integers(0, 6))
def test_the_dictionary_is_the_naive_one(case, m, s):
    check_dictionary(case.training, m, s, naive_paper.lz_phrases(case.training, m, s))


@given(cases, st.integers(0, 7), st.integers(0, 6))
def test_a_dictionary_that_outgrows_its_table_is_too(case, m, s):
    with mock.patch("vmm_core.models.lz_trie._expected_phrases", return_value=2):
        check_dictionary(case.training, m, s, naive_paper.lz_phrases(case.training, m, s))


@given(cases)
def test_lz78_is_the_naive_one(case):
    check_against(LZ78(), naive_paper.lz, case)


@given(cases, st.integers(0, 7), st.integers(0, 6))
def test_lz_ms_is_the_naive_one(case, m, s):
    check_against(LZMS(m=m, s=s), naive_paper.lz, case)


@pytest.mark.parametrize(("size", "m", "s"), [(20, 6, 8), (3000, 2, 3), (2, 64, 1)])
def test_a_large_dictionary_is_the_naive_one(size, m, s):
    case = draw_case(1, size, 6, 200 if m > 8 else 1500)
    check_against(LZMS(m=m, s=s), naive_paper.lz, case._replace(test=case.training[0][:30]))


def test_phrases_with_the_same_hash_are_told_apart():
    """Symbols are weighted by powers of one factor, so two pairs of symbols can cancel out."""
    factor, size = 0x4F1BBCDD, 70_000
    first, second = next(
        (a, -a * factor % 2**31) for a in range(1, size) if -a * factor % 2**31 < size
    )
    training = [np.array([first, first, second])]
    model = LZMS(m=2, s=0).fit(training, Alphabet(range(size)))
    assert model.explain(np.array([first, second])).context_length == 2
    assert model.explain(np.array([0, 0])).context_length == 0
    check_dictionary(
        [*training, np.zeros(2, int)],
        2,
        0,
        [(first,), (first, first), (first, first, second), (first, second), (0,), (0, 0)],
    )


def test_shifts_longer_than_a_sequence_skip_it():
    training = [np.array([0, 1]), np.array([], np.int32), np.array([1, 1, 0, 1, 0, 0, 1])]
    check_dictionary(training, 1, 12, naive_paper.lz_phrases(training, 1, 12))


@given(cases, st.lists(st.tuples(st.sampled_from([0, 3]), st.integers(0, 5)), min_size=1))
def test_a_grid_changes_no_loss(case, pairs):
    check_grid([LZMS(m=m, s=s) for m, s in pairs], case)


@pytest.mark.parametrize(
    ("model", "name", "bits"),
    [
        (LZ78(), "bib", 3.938),
        (LZ78(), "paper1", 4.977),
        (LZ78(), "geo", 5.414),
        (LZMS(m=2, s=12), "bib", 2.977),
        (LZMS(m=2, s=12), "paper1", 4.356),
        (LZMS(m=4, s=18), "trans", 3.217),
    ],
    ids=str,
)
def test_reference_values(corpora, model, name, bits):
    assert half_split(model, corpora / "calgary" / name) == pytest.approx(bits, abs=0.0005)


@pytest.mark.parametrize(("name", "bits"), [("bib", 3.25), ("book2", 3.4), ("geo", 4.48)])
def test_table_3_comes_out_if_leaves_are_counted_for_20_symbols(corpora, name, bits):
    codes = np.fromfile(corpora / "calgary" / name, np.uint8).astype(np.int32)
    trie = Parser(pack([codes[: len(codes) // 2]]), 0, 0).parse(1)
    losses = _Dictionary(trie, 20, 0).losses(codes[len(codes) // 2 :])
    assert losses.mean() == pytest.approx(bits, abs=0.005)
