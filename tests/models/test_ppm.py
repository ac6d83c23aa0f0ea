import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.models import naive_paper
from tests.models.cases import Case, cases, check_against, check_grid, draw_case, half_split
from vmm_core import PPMC, Alphabet

LETTERS = Alphabet("abcdr")
orders = st.sampled_from([2, 0, 1, 3, 5, 9, 30])
every_rule = pytest.mark.parametrize(
    "rules",
    [{"exclusion": a, "update_exclusion": b} for a in (True, False) for b in (False, True)],
    ids=["plain", "both exclusions", "no exclusion", "update exclusion alone"],
)


@pytest.mark.parametrize(("exclusion", "probability"), [(False, 1 / 14), (True, 1 / 12)])
def test_figure_2(exclusion, probability):
    model = PPMC(order=2, exclusion=exclusion).fit(["abracadabra"], LETTERS)
    assert model.predict_proba("ra")[LETTERS.code("d")] == pytest.approx(probability)


def test_a_context_that_has_seen_the_whole_alphabet_has_no_escape():
    model = PPMC(order=0).fit(["abracadabra"], LETTERS)
    assert model.predict_proba() * 11 == pytest.approx([5, 2, 1, 1, 2])


def test_unseen_symbols_share_the_last_escape():
    model = PPMC(order=0).fit(["aab"], LETTERS)
    assert model.predict_proba() * 15 == pytest.approx([6, 3, 2, 2, 2])


def test_a_context_with_nothing_left_is_skipped_at_no_cost():
    """Only r follows both ab and b, so the escape from ab leads straight to order 0."""
    model = PPMC(order=2).fit(["abracadabra"], LETTERS)
    assert model.predict_proba("ab") == pytest.approx([5 / 27, 2 / 27, 1 / 27, 1 / 27, 2 / 3])


@every_rule
@given(case=cases, order=orders)
def test_it_is_the_naive_one(rules, case, order):
    check_against(PPMC(order=order, **rules), naive_paper.ppm, case)


@every_rule
def test_a_large_alphabet_and_large_counts_give_the_naive_one(rules):
    check_against(PPMC(order=3, **rules), naive_paper.ppm, draw_case(1, 700, 4, 2000))
    check_against(PPMC(order=2, **rules), naive_paper.ppm, draw_case(2, 3, 4, 4000))


@every_rule
def test_a_loop_at_a_high_order_gives_the_naive_one(rules):
    loop = np.array([0, 1, 0, 2, 0, 1, 1] * 25 + [3] + [0] * 70, np.int32)
    check_against(PPMC(order=40, **rules), naive_paper.ppm, Case(5, [loop], loop[120:235]))


@every_rule
@given(case=cases, grid=st.lists(orders, min_size=1, max_size=4))
def test_a_grid_changes_no_loss(rules, case, grid):
    check_grid([PPMC(order=order, **rules) for order in grid], case)


@pytest.mark.parametrize(
    ("name", "as_printed", "with_update_exclusion"),
    [
        ("bib", 1.941, 1.888),
        ("paper1", 3.145, 2.945),
        ("progc", 2.942, 2.856),
        ("paper5", 4.037, 3.843),
    ],
)
def test_reference_values(corpora, name, as_printed, with_update_exclusion):
    path = corpora / "calgary" / name
    assert half_split(PPMC(order=5), path) == pytest.approx(as_printed, abs=0.0005)
    assert half_split(PPMC(order=5, update_exclusion=True), path) == pytest.approx(
        with_update_exclusion, abs=0.0005
    )
