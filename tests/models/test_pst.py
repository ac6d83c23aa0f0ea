import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.models import naive_paper
from tests.models.cases import cases, check_against, check_grid, half_split
from vmm_core import PST, Alphabet, PSTStar, SettingError

SHARED = {
    "order": st.sampled_from([3, 0, 1, 2, 6, 25]),
    "gamma": st.sampled_from([0.001, 0.03, 0.08]),
    "r": st.sampled_from([1.05, 1.0, 1.5, 2.0, 4.0]),
}
psts = st.builds(
    PST,
    p_min=st.sampled_from([0.01, 0.0, 0.05, 0.1, 0.25]),
    alpha=st.sampled_from([0.0, 2.0, 9.0]),
    **SHARED,
)
stars = st.builds(PSTStar, min_sequences=st.integers(1, 5), min_hits=st.integers(1, 5), **SHARED)


def test_the_settings_of_figure_5():
    model = PST(order=12, p_min=0.001, alpha=0.01, gamma=0.001, r=1.05).fit(["abracadabra"])
    for context, length, estimate in [
        ("", 0, [5 / 11, 2 / 11, 1 / 11, 1 / 11, 2 / 11]),
        ("aa", 1, [0, 1 / 2, 1 / 4, 1 / 4, 0]),
        ("bra", 2, [0, 0, 1, 0, 0]),
        ("ab", 1, [0, 0, 0, 0, 1]),
    ]:
        prediction = model.explain(context)
        assert prediction.context_length == length
        assert prediction.probabilities == pytest.approx([0.995 * p + 0.001 for p in estimate])


@given(psts, cases)
def test_pst_is_the_naive_one(model, case):
    check_against(model, naive_paper.pst, case)


@given(stars, cases)
def test_pst_star_is_the_naive_one(model, case):
    check_against(model, naive_paper.pst_star, case)


@given(st.one_of(*(st.lists(kind, min_size=1, max_size=5) for kind in (psts, stars))), cases)
def test_a_grid_changes_no_loss(models, case):
    check_grid(models, case)


def test_pst_star_counts_sequences_and_not_occurrences():
    def length(training):
        return PSTStar(min_sequences=2, min_hits=2).fit(training).explain("a").context_length

    assert length(["abababab", "cdcd"]) == 0
    assert length(["ab", "cdabcd"]) == 1


@pytest.mark.parametrize("kind", [PST, PSTStar])
def test_gamma_must_leave_room_for_the_estimate(kind):
    with pytest.raises(SettingError, match=r"below 1/10 .* gamma=0\.01 would work"):
        kind(gamma=0.1).fit(["0"], Alphabet("0123456789"))


@pytest.mark.parametrize(("name", "bits"), [("bib", 2.821), ("paper1", 3.933), ("progc", 3.744)])
def test_the_values_of_the_authors_release(corpora, name, bits):
    model = PST(order=5, p_min=0.001, gamma=0.0001, alpha=0, r=1.05)
    assert half_split(model, corpora / "calgary" / name) == pytest.approx(bits, abs=0.0005)
