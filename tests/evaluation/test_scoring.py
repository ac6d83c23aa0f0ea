import math

import numpy as np
import pytest

from tests.samples import proteins, random_residues
from vmm_core import PPMC, PROTEIN, KneserNey, SettingError
from vmm_core.errors import Cancelled
from vmm_core.evaluation.explain import explain
from vmm_core.evaluation.protocols import Protocol
from vmm_core.evaluation.scores import ScoreRequest, average
from vmm_core.evaluation.scoring import score
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.progress import Progress

PPM = (ModelSpec("ppm-c", {"order": 2}),)
TEXTS = [random_residues(40 + 7 * seed, seed) for seed in range(7)]


def ppm_losses(training, test):
    return PPMC(order=2).fit(training, PROTEIN).symbol_losses(test)


def scores(texts, protocol, specs=PPM, **options):
    return score(ScoreRequest(proteins(*texts), specs, protocol), **options).scores


@pytest.mark.parametrize(("length", "fraction", "cut"), [(41, 0.5, 20), (100, 0.29, 29)])
def test_the_first_part_is_learned_and_the_rest_scored(length, fraction, cut):
    text = random_residues(length)
    (result,) = scores([text], Protocol(fraction=fraction))
    assert np.isnan(result.losses[:cut]).all()
    np.testing.assert_array_equal(result.losses[cut:], ppm_losses([text[:cut]], text[cut:]))


def test_each_segment_is_scored_by_a_model_of_the_rest():
    text = random_residues(50)
    (result,) = scores([text], Protocol("segments"))
    expected = [ppm_losses([text[:i], text[i + 10 :]], text[i : i + 10]) for i in range(0, 50, 10)]
    np.testing.assert_array_equal(result.losses, np.concatenate(expected))


def test_no_sequence_is_in_the_model_that_scores_it():
    results = scores(TEXTS, Protocol("sequences", folds=3, seed=4))
    assert len({result.stretches[0].fit for result in results}) == 3
    for text, result in zip(TEXTS, results, strict=True):
        training = [span.sequence.part.residues for span in result.stretches[0].fit.training]
        assert text not in training
        np.testing.assert_array_equal(result.losses, ppm_losses(training, text))


def test_training_on_other_sequences():
    first, *others = proteins(*TEXTS)
    (result,) = score(ScoreRequest((first,), PPM, Protocol("train"), tuple(others))).scores
    np.testing.assert_array_equal(result.losses, ppm_losses(TEXTS[1:], TEXTS[0]))


def test_with_no_training_each_sequence_is_heard_afresh():
    results = scores(TEXTS[:2], Protocol("none"), (ModelSpec("kn", {"adaptive": True}),))
    expected = KneserNey(adaptive=True).fit([], PROTEIN).symbol_losses(TEXTS[1])
    np.testing.assert_allclose(results[1].losses, expected)
    with pytest.raises(SettingError, match="adaptive"):
        scores(TEXTS, Protocol("none"))


def test_baselines_and_unscored_symbols():
    (result,) = scores(["AAAC" + "AXCD"], Protocol())
    # Counts 3, 1 and 0, each raised by 1/2, out of 4 + 20/2.
    assert result.zero_order == pytest.approx(-np.log2([3.5 / 14, 1.5 / 14, 0.5 / 14]).mean())
    assert (result.scored, result.uniform) == (3, math.log2(20))


def test_a_failure_stays_in_its_own_score():
    specs = (*PPM, ModelSpec("pst", {"gamma": 0.1}))
    short, _, good, refused = scores(["A", TEXTS[0]], Protocol(), specs)
    assert "too short" in short.error and short.unsuited
    assert "gamma" in refused.error and not refused.unsuited
    assert average([short, good, refused]).mean == good.log_loss


def test_the_number_of_jobs_changes_nothing():
    specs = (ModelSpec("ppm-c", tune=True), ModelSpec("lz78"))
    one, three = (scores(TEXTS, Protocol("segments"), specs, jobs=jobs) for jobs in (1, 3))
    assert [(s.parameters, s.log_loss) for s in one] == [(s.parameters, s.log_loss) for s in three]


def test_progress_ends_full_and_a_cancel_stops_the_work():
    progress = Progress()
    scores(TEXTS, Protocol(), (ModelSpec("ppm-c", tune=True),), progress=progress)
    assert progress.done == pytest.approx(progress.total)
    with pytest.raises(Cancelled):
        scores(TEXTS, Protocol(), progress=Progress(lambda p: p.done and p.cancel()))


def test_an_explanation_agrees_with_the_plotted_values():
    (result,) = scores([TEXTS[0] + "X" + TEXTS[1]], Protocol("segments"), detail=True)
    for position, code in enumerate(result.sequence.codes):
        found = explain(result, position)
        if code < 0:
            assert found is None
        else:
            assert -np.log2(found.probabilities[code]) == pytest.approx(result.losses[position])
            assert found.context_length == result.context_length[position]
