"""`kn` and `mixture` against their equations, and what they learn from held-out data."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.models import naive_kn
from tests.models.naive_paper import suffixes
from tests.models.test_common import motifs, with_gaps
from vmm_core import PROTEIN, Alphabet, KneserNey, Mixture, make_model
from vmm_core.models.adaptive_tree import EDGES, NODES
from vmm_core.models.kn_blend import FLOOR
from vmm_core.models.kn_passes import Task, blank_trace, new_cursor, run_pass
from vmm_core.models.kn_weights import LEAST_SLOPE, ODDS, STRENGTH
from vmm_core.models.mixture_views import new_sight

CASES = {
    "motifs": (4, [with_gaps(motifs(90, 4, 1), 40), motifs(30, 4, 2)], motifs(30, 4, 3)),
    "many symbols": (40, [motifs(150, 40, 1)], with_gaps(motifs(30, 40, 3), 12)),
    "twins": (3, [[0, 1, 2, 1]] * 3 + [[1, 2], [0, 1]], [0, 1, 2, 1, 2, 1, 0, 1, 1]),
    "loop": (3, [[0] * 40 + [1], [0, 1] * 10], [0] * 45 + [1, 0, 1, 2]),
    "nothing": (3, [], motifs(25, 3)),
}


def workings(model, context):
    """The rungs and experts of the prediction after `context`."""
    codes = np.append(context, 0).astype(np.int32)
    cursor, _ = model._fitted.predictor._pass(codes, blank_trace(len(codes)), 0, len(codes))
    return cursor.blend


@pytest.mark.parametrize("adaptive", [False, True], ids=["frozen", "adaptive"])
@pytest.mark.parametrize("name", ["kn", "mixture"])
@pytest.mark.parametrize(("size", "training", "test"), CASES.values(), ids=CASES)
def test_predictions_follow_the_equations(name, adaptive, size, training, test):
    """The discounts, strengths and says are the model's; all else is worked out naively."""
    model = make_model(name, adaptive=adaptive).fit(training, Alphabet(range(size)))
    _, views, prior, _ = model._fitted.predictor._model
    for at in range(len(test) + 1):
        history, piece = suffixes(test[:at], at)[0], [test[:at]] * adaptive
        chains = [naive_kn.thinned([*training, *piece], history)]
        chains.append([rung for rung in naive_kn.thinned(piece, history) if rung.counts])
        for view in range(len(views.clues)):
            chains.append(naive_kn.view_chain([*training, *piece], views, view, history))

        rungs, experts, _ = workings(model, test[:at])
        expected, lower = np.zeros(size), prior
        for index, (chain, expert) in enumerate(zip(chains, experts, strict=True)):
            own = rungs[expert["start"] : expert["stop"]]
            assert own[["shortest", "length"]].tolist() == [rung[:2] for rung in chain]
            assert ((own["discount"] > 0) & (own["discount"] < 1) & (own["strength"] > 0)).all()
            parameters = own[["discount", "strength"]].tolist()
            predicted = naive_kn.smooth(chain, parameters, lower)
            expected += expert["say"] * predicted
            if index == 0:
                lower = predicted
                expected += FLOOR * naive_kn.smooth(chain[-1:], parameters[-1:], prior)
            for rung, leader in zip(chain, own["leader"], strict=True):
                assert rung.counts[leader] == max(rung.counts.values(), default=0)
        probabilities, length, _ = model.explain(test[:at])
        assert_allclose(probabilities, expected, rtol=1e-9)
        assert length == chains[0][0].length


def test_a_lesson_moves_each_weight_up_the_slope_of_the_likelihood():
    """AdaGrad keeps each slope's square, so a step can be set beside a finite difference."""
    fitted = Mixture().fit([motifs(600, seed=1)], Alphabet(range(7)))._fitted.predictor._model
    codes = motifs(40, seed=2)

    def last_loss(weights, teaching=False):
        trace, cursor = blank_trace(len(codes)), new_cursor(fitted.views, new_sight(fitted.views))
        task = Task(0, len(codes), len(codes) - 1, len(codes), False, False, teaching)
        run_pass(fitted, weights, task, cursor, codes, trace)
        return trace.losses[-1] * np.log(2), cursor.blend

    before = fitted.weights.copy()
    before[:, 2:] = 1e-30
    after = before.copy()
    cells = last_loss(after, teaching=True)[1].cells
    used, times = np.unique(cells[cells.any(axis=1)], return_counts=True)
    checked = 0
    for cell in used[times == 1]:
        for column in (ODDS, STRENGTH):
            up, down = before.copy(), before.copy()
            up[cell, column] *= np.exp(0.01)
            down[cell, column] *= np.exp(-0.01)
            slope = (last_loss(down)[0] - last_loss(up)[0]) / 0.02
            step = np.sign(after[cell, column] - before[cell, column])
            taken = step * np.sqrt(after[cell, column + 2])
            assert taken == pytest.approx(slope, rel=0.01, abs=0 if step else LEAST_SLOPE * 1.01)
            checked += step != 0
    assert checked >= 20


def test_discounts_come_from_the_training_data():
    """A context of five symbols, seen once, is trusted only where such contexts went on alike."""
    once, twice = np.split(np.random.default_rng(0).integers(250, size=(1000, 8)), [20])

    def trust(repeated):
        # A lesson is predicted from the earlier parts, so the copies have to lie far apart.
        training = np.concatenate([*once, *twice, *twice[::-1, :repeated]])
        model = KneserNey().fit([training], Alphabet(range(250)))
        return np.mean([model.predict_proba(block[2:7])[block[7]] for block in once])

    assert trust(8) > 0.8
    assert trust(5) < 0.2


def test_the_context_has_no_longest_length():
    codes = np.random.default_rng(0).integers(4, size=3000)
    assert_array_equal(Mixture().fit([codes]).trace(codes).context_length, np.arange(3000))


@pytest.mark.parametrize("name", ["kn", "mixture"])
def test_a_frozen_model_learns_nothing_by_scoring(name):
    model = make_model(name).fit([motifs(2000)], Alphabet(range(7)))
    tree, _, prior, weights = model._fitted.predictor._model
    before = [array.tobytes() for array in (*tree, prior, weights)]
    losses = model.symbol_losses(np.tile(np.random.default_rng(1).integers(7, size=3000), 3))
    assert [array.tobytes() for array in (*tree, prior, weights)] == before
    assert_array_equal(losses[6000:], losses[3000:6000])


def test_the_mixture_follows_columns_that_exact_contexts_miss():
    random = np.random.default_rng(0)
    rows = [random.integers(30, size=37)]
    for _ in range(300):
        rows.append(np.where(random.random(37) < 0.3, random.integers(30, size=37), rows[-1]))
    training, test = np.concatenate(rows[:200]), np.concatenate(rows[200:])
    assert Mixture().fit([training]).log_loss(test) < 2.7
    assert KneserNey().fit([training]).log_loss(test) > 4.5


def test_the_mixture_follows_a_field_across_noisy_ones():
    random = np.random.default_rng(0)
    notes = [
        f"{(60, 64, 67, 72, 65)[at % 5]}:{random.integers(40, 120)}:{random.integers(5, 300)}:"
        for at in range(1500)
    ]
    training, test = "".join(notes[:1000]), "".join(notes[1000:])
    saved = KneserNey().fit([training]).log_loss(test) - Mixture().fit([training]).log_loss(test)
    assert saved * len(test) / 500 > 1.5  # The pitch is worth 2.3 bits a note.


@pytest.mark.parametrize("name", ["kn", "mixture"])
def test_noise_costs_little_more_than_its_entropy(name):
    random = np.random.default_rng(0)
    chances = random.dirichlet(np.full(20, 5.0))
    training, test = random.choice(20, (2, 4000), p=chances)
    loss = make_model(name).fit([training], PROTEIN).log_loss(test)
    assert loss < -np.log2(chances[test]).mean() + 0.02


@pytest.mark.parametrize("size", [2, 5, 256])
def test_a_tree_stays_within_the_room_that_it_asked_for(size):
    """Noise over 256 symbols fills the views' table, which then stops learning."""
    random = np.random.default_rng(size)
    training = [random.integers(size, size=length) for length in (20_000, 3, 3, 500)]
    model = Mixture().fit(training, Alphabet(range(size)))
    tree = model._fitted.predictor._model.tree
    assert (len(tree.nodes), len(tree.edges)) == (tree.used[NODES], tree.used[EDGES])
    assert model.predict_proba(training[0][-50:]).sum() == pytest.approx(1)
