"""Learning while scoring."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.models.naive_paper import ppm
from tests.models.test_common import motifs, with_gaps
from vmm_core import PPMC, Alphabet, make_model
from vmm_core.arrays import pack
from vmm_core.encodings.encode import encode
from vmm_core.encodings.sequence import Encoding
from vmm_core.errors import LimitError
from vmm_core.evaluation.protocols import Protocol
from vmm_core.evaluation.scores import ScoreRequest, average
from vmm_core.evaluation.scoring import score
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.formats.load import read_file

SEVEN = Alphabet(range(7))
every_model = pytest.mark.parametrize("name", ["kn", "mixture", "ppm-c"])


@pytest.mark.parametrize("update_exclusion", [False, True])
@pytest.mark.parametrize("exclusion", [False, True])
@pytest.mark.parametrize("order", [0, 2, 7])
def test_ppm_blends_a_model_of_all_that_it_has_seen_with_one_of_the_piece(
    order, exclusion, update_exclusion
):
    training = [with_gaps(motifs(120, 5, 1), 60), motifs(20, 5, 2)]
    test = with_gaps(motifs(50, 5, 3), 25)
    model = PPMC(order=order, exclusion=exclusion, update_exclusion=update_exclusion, adaptive=True)
    model.fit(training, SEVEN)
    for at in range(len(test)):
        history = test[:at]
        main, length = ppm([*training, history], 7, order, exclusion, update_exclusion)(history)
        piece, _ = ppm([history], 7, order, exclusion, update_exclusion)(history)
        probabilities, context_length, _ = model.explain(history)
        share = (probabilities - main) @ (piece - main) / ((piece - main) @ (piece - main))
        assert 0 < share < 1 if at else share == pytest.approx(0, abs=1e-12)
        assert_allclose(probabilities, main + share * (piece - main), atol=1e-12)
        assert context_length == length


@every_model
@pytest.mark.parametrize("training", [[], [motifs(500)]], ids=["untrained", "trained"])
def test_a_new_phrase_is_cheap_once_it_has_been_heard(name, training):
    phrase = np.random.default_rng(1).integers(7, size=60)
    losses = make_model(name, adaptive=True).fit(training, SEVEN).symbol_losses(np.tile(phrase, 3))
    assert losses[:60].mean() > 2.5
    assert losses[120:].mean() < 0.7


@every_model
def test_with_no_training_the_first_symbol_is_a_blind_guess(name):
    assert_allclose(make_model(name, adaptive=True).fit([], SEVEN).predict_proba(), 1 / 7)


@every_model
def test_each_sequence_starts_from_the_trained_model(name):
    """The long sequence also makes the model take a larger working copy."""
    model = make_model(name, adaptive=True).fit([motifs(500)], SEVEN)
    short, long = motifs(80, seed=1), np.random.default_rng(2).integers(7, size=9000)
    first = model.symbol_losses(short)
    together = model._fitted.predictor.losses(pack([short, long, short]))
    assert_array_equal(together[:80], first)
    assert_array_equal(together[-81:-1], first)
    assert_array_equal(model.symbol_losses(short), first)


@every_model
def test_a_sequence_too_long_to_learn_is_refused(name, monkeypatch):
    model = make_model(name, adaptive=True).fit([], SEVEN)
    monkeypatch.setattr("vmm_core.memory.available_memory", lambda: 1000)
    with pytest.raises(LimitError, match="Learning while scoring"):
        model.log_loss(np.zeros(1_000_000, np.int32))


@pytest.mark.parametrize(
    ("folder", "idyom"), [("chorales", 2.347), ("alsatian", 2.540), ("german-children", 2.106)]
)
def test_kn_predicts_melodies_better_than_idyom(corpora, folder, idyom):
    files = map(read_file, sorted((corpora / "midi" / "melodies" / folder).iterdir()))
    melodies, spec = tuple(encode(files, Encoding("pitch"))), ModelSpec("kn", {"adaptive": True})
    run = score(ScoreRequest(melodies, (spec,), Protocol("sequences", folds=10)))
    assert average(run.scores).pooled < idyom
