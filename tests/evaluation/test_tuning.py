import numpy as np
import pytest

from tests.samples import proteins, random_residues
from vmm_core import PPMC, PROTEIN, SettingError
from vmm_core.alphabet import BYTES
from vmm_core.evaluation.scores import ScoreRequest
from vmm_core.evaluation.scoring import score
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.evaluation.tuning import Tuning, split_fold, tune
from vmm_core.progress import Progress


def test_the_losses_are_those_of_five_contiguous_segments():
    text = random_residues(25, letters="ACD") * 4
    spec = ModelSpec("ppm-c", tune=True, grid={"order": (0, 3)})
    tuning = tune(spec, PROTEIN, [PROTEIN.encode(text)], 1, Progress())
    expected = [
        [
            PPMC(order=order).fit([text[:i], text[i + 20 :]], PROTEIN).log_loss(text[i : i + 20])
            for i in range(0, 100, 20)
        ]
        for order in (0, 3)
    ]
    np.testing.assert_allclose(tuning.losses, expected)
    assert tuning.chosen["order"] == 3


def test_the_median_decides_and_not_the_mean():
    losses = np.array([[2.0, 2, 2, 2, 2], [1, 1, 1, 9, 9]])
    assert Tuning(({"order": 0}, {"order": 1}), losses).chosen == {"order": 1}


def test_many_sequences_are_held_out_whole():
    rest, held_out = split_fold([np.array([n, n], np.int32) for n in range(6)], 0)
    assert held_out.tolist() == [0, 0, -2, 5, 5, -2]
    assert set(rest.tolist()) == {1, 2, 3, 4, -2}


def test_a_segment_keeps_the_ends_of_sequences():
    training = [np.arange(3, dtype=np.int32), np.arange(3, 10, dtype=np.int32)]
    rest, held_out = split_fold(training, 1)
    assert held_out.tolist() == [2, -2, 3, -2]
    assert rest.tolist() == [0, 1, -2, 4, 5, 6, 7, 8, 9, -2]


def test_the_scored_half_never_reaches_the_choice():
    first = random_residues(20) * 5
    sequences = proteins(first + first, first + random_residues(100, seed=1))
    alike, unlike = score(ScoreRequest(sequences, (ModelSpec("lz-ms", tune=True),))).scores
    assert alike.log_loss < unlike.log_loss
    np.testing.assert_array_equal(*(s.stretches[0].fit.tuning.losses for s in (alike, unlike)))


def test_a_grid_leaves_out_what_the_alphabet_forbids_and_what_was_given():
    candidates = ModelSpec("pst", {"order": 7}, tune=True).candidates("prediction", BYTES)
    assert {(c["gamma"], c["order"]) for c in candidates} == {(0.0001, 7), (0.001, 7)}
    with pytest.raises(SettingError, match="both"):
        ModelSpec("pst", {"order": 7}, tune=True, grid={"order": (1, 2)})
