from dataclasses import replace

import numpy as np
import pytest
from sklearn import metrics as reference

from tests.evaluation.classification.simulated import (
    PPM,
    TUNED,
    classified,
    document,
    protein,
    scop_records,
)
from vmm_core.alphabet import PROTEIN
from vmm_core.errors import Cancelled
from vmm_core.evaluation.classification import metrics
from vmm_core.evaluation.classification import search as searching
from vmm_core.evaluation.classification.design import Design
from vmm_core.evaluation.classification.explain import describe_stretch, explain, judge
from vmm_core.evaluation.classification.prepare import prepare
from vmm_core.evaluation.classification.run import classify
from vmm_core.evaluation.classification.search import Search
from vmm_core.evaluation.classification.trained import train
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.models.registry import ALGORITHMS, make_model
from vmm_core.progress import Progress


def naive_bits(texts, labels, folds, algorithm, settings):
    """Each text under each class, through the public API alone."""
    bits = np.empty((len(texts), labels.max() + 1))
    for fold, label in np.ndindex(folds.max() + 1, bits.shape[1]):
        training = [texts[i] for i in np.flatnonzero((labels == label) & (folds != fold))]
        model = make_model(algorithm, **settings).fit(training, PROTEIN)
        for i in np.flatnonzero(folds == fold):
            bits[i, label] = np.nansum(model.symbol_losses(texts[i]))
    return bits


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_fewest_bits_win(algorithm):
    records = [(h, r[:9] + "X" + r[9:]) for h, r in scop_records(("a.1", "a.2", "a.3"))]
    result = classified([ModelSpec(algorithm)], records, folds=2)
    (problem,), (outcome,) = result.dataset.problems, result.runs[0].outcomes
    bits = naive_bits([r for _, r in records], problem.labels, problem.folds, algorithm, {})
    np.testing.assert_allclose(outcome.bits, np.sort(bits))
    np.testing.assert_allclose(outcome.own_bits, bits[np.arange(36), problem.labels])
    assert outcome.predicted.tolist() == bits.argmin(axis=1).tolist()


def test_tuning_measures_the_inner_error_and_loss():
    result = classified([TUNED])
    problem, found = result.dataset.problems[0], result.runs[0].outcomes[0].searches[2]
    trained = np.flatnonzero(problem.folds != 2)
    texts, labels = [problem.items[i].record.residues for i in trained], problem.labels[trained]
    inner = searching.deal(labels, None, 5, (0,))
    for entry, settings in enumerate(result.runs[0].grid):
        bits = naive_bits(texts, labels, inner, "ppm-c", settings)
        assert found.errors[entry] == pytest.approx(np.mean(bits.argmin(axis=1) != labels))
        own = bits[np.arange(len(texts)), labels]
        assert found.losses[entry] == pytest.approx(own.mean() / 60)


def test_ties_in_error_go_to_the_lower_loss():
    assert Search(np.array([0.2, 0.1, 0.1]), np.array([1.0, 4.0, 3.0])).best == 2


def test_no_test_data_reaches_the_choice():
    records = scop_records(("a.1", "a.2"), change=0.4)
    before = classified([TUNED], records)
    random = np.random.default_rng(5)
    for index in np.flatnonzero(before.dataset.problems[0].folds == 0):
        records[index] = (records[index][0], protein(random))
    first, second = (r.runs[0].outcomes[0].searches for r in (before, classified([TUNED], records)))
    assert first[0].losses.tolist() == second[0].losses.tolist()
    assert first[1].losses.tolist() != second[1].losses.tolist()


def test_inner_folds_hold_out_families_when_the_outer_do():
    # Families are unrelated here, so only a leak of relatives could beat the uniform 4.32 bits.
    losses = {
        split: classified([TUNED], scop_records(), split=split)
        .runs[0]
        .outcomes[0]
        .searches[0]
        .losses
        for split in ("random", "family")
    }
    assert losses["random"].min() < 3.5 and losses["family"].min() > 4.2


@pytest.mark.parametrize("spec", [PPM, TUNED])
def test_shuffled_labels_give_chance_error(spec):
    records = scop_records(("a.1", "a.2", "a.3", "a.4"), members=30)
    headers = np.random.default_rng(0).permutation([header for header, _ in records])
    shuffled = [(str(header), record[1]) for header, record in zip(headers, records, strict=True)]
    errors = [
        metrics.summarize(result.dataset, result.runs[0])[-1].error
        for result in (classified([spec], records), classified([spec], shuffled))
    ]
    assert errors[0] < 0.02
    assert errors[1] == pytest.approx(0.75, abs=3 * np.sqrt(0.75 * 0.25 / 360))


def test_the_number_of_jobs_changes_nothing():
    specs = [TUNED, ModelSpec("lz-ms", tune=True)]
    for one, many in zip(
        classified(specs, jobs=1).runs, classified(specs, jobs=3).runs, strict=True
    ):
        for first, second in zip(one.outcomes, many.outcomes, strict=True):
            assert first.bits.tobytes() == second.bits.tobytes()
            assert [s.errors.tolist() for s in first.searches.values()] == [
                s.errors.tolist() for s in second.searches.values()
            ]


def test_metrics_agree_with_scikit_learn():
    records = scop_records([f"a.{n}" for n in range(8)] + ["b.1", "b.2"], change=0.6)[2:]
    result = classified(records=records)
    problem, outcome = result.dataset.problems[0], result.runs[0].outcomes[0]
    truth, predicted = problem.truth, outcome.predicted
    a, b, weighted = metrics.summarize(result.dataset, result.runs[0])
    counts = metrics.confusion(problem, outcome)
    assert counts.tolist() == reference.confusion_matrix(truth, predicted).tolist()
    expected = reference.precision_recall_fscore_support(truth, predicted)
    np.testing.assert_allclose(metrics.class_scores(problem, outcome)[2:], expected[:3])
    assert 0.1 < a.error == pytest.approx(1 - reference.accuracy_score(truth, predicted))
    assert a.balanced_accuracy == pytest.approx(reference.balanced_accuracy_score(truth, predicted))
    by_fold = [np.mean((truth != predicted)[problem.folds == fold]) for fold in range(5)]
    assert a.sem == pytest.approx(np.std(by_fold, ddof=1) / np.sqrt(5))
    bits = naive_bits([r for _, r in records[:94]], truth, problem.folds, "ppm-c", PPM.settings)
    assert a.top5_accuracy == pytest.approx(reference.top_k_accuracy_score(truth, -bits, k=5))
    assert a.own_loss == pytest.approx(bits[np.arange(94), truth].mean() / 60)
    assert weighted.error == pytest.approx((94 * a.error + 24 * b.error) / 118)
    assert sum(pair.items for pair in metrics.most_confused(counts)) == round(94 * a.error)


def test_the_baseline_names_the_largest_class():
    result = classified(records=scop_records(["a.1"]) + scop_records(["a.2"], members=12, seed=1))
    assert metrics.summarize(result.dataset, result.runs[0])[0].baseline_error == 0.25


def test_holding_out_families_does_not_push_the_baseline_below_chance():
    result = classified(split="family")
    assert metrics.summarize(result.dataset, result.runs[0])[0].baseline_error == 2 / 3


def test_a_failing_algorithm_is_marked_and_progress_still_ends():
    dataset, steps = prepare([document(scop_records())], Design()), []
    progress = Progress(lambda p: steps.append(p.fraction))
    result = classify(dataset, [ModelSpec("pst", {"gamma": 0.2}), TUNED], 1, progress)
    assert "gamma" in result.runs[0].failure and result.finished == result.runs[1:]
    assert steps[-1] == 1 and np.diff(steps).max() < 0.02


def test_cancelling_stops_the_run():
    progress = Progress(lambda p: p.done and p.cancel())
    with pytest.raises(Cancelled):
        classify(prepare([document(scop_records())], Design()), [TUNED], 2, progress)
    assert progress.fraction < 0.1


def test_cancelling_stops_the_preparation():
    progress = Progress()
    progress.cancel()
    with progress.watching(), pytest.raises(Cancelled):
        prepare([document(scop_records())], Design())


def test_an_explanation_uses_the_models_that_made_the_prediction():
    result = classified([TUNED])
    run, problem = result.runs[0], result.dataset.problems[0]
    outcome = run.outcomes[0]
    right = outcome.predicted == problem.truth
    true, predicted = explain(result.dataset, run, 0, wrong := int(right.argmin()))
    assert (true.role, predicted.role) == ("true", "predicted")
    assert (true.bits, predicted.bits) == pytest.approx(
        (outcome.own_bits[wrong], outcome.bits[wrong, 0])
    )
    best, second = explain(result.dataset, run, 0, row := int(right.argmax()))
    assert second.bits - best.bits == pytest.approx(outcome.margins[row])
    assert best.main_source() is None


def test_match_names_the_training_sequence_that_it_leans_on():
    records = scop_records(change=0.7)
    new = document([("query", records[17][1])])
    dataset = prepare([document(records)], replace(Design(), min_members=1), "new", [new])
    best, _ = explain(dataset, classify(dataset, [ModelSpec("match")]).runs[0], 0, 0)
    assert best.main_source().header == records[17][0]
    assert best.source(40)[:2] == (best.main_source(), 40)


def test_the_verdict_finds_the_borrowed_stretch_and_counts_the_relatives():
    records = scop_records(change=0.05)
    own, foreign = records[0], records[12][1]
    chimera = protein(np.random.default_rng(1), 30) + foreign[:20] + "ACDEFGHIKL" * 5
    dataset = prepare([document(records)], Design(), "test", [document([(own[0], chimera)])])
    run = classify(dataset, [PPM]).runs[0]
    verdict = judge(dataset, run, 0, 0, explain(dataset, run, 0, 0))
    assert (verdict.winner.label, verdict.loser.label) == ("a.2", "a.1")
    assert abs(verdict.stretch.start - 30) <= 3 and len(verdict.stretch) == 20
    gains = verdict.loser.losses - verdict.winner.losses
    assert verdict.stretch_lead == pytest.approx(gains[verdict.stretch].sum())
    assert verdict.relatives == {"family": 4, "superfamily": 8}
    assert describe_stretch(verdict.winner.item, range(30, 50)) == "positions 31–50"


def test_a_classifier_keeps_the_classes_that_the_test_set_made_large_enough():
    records = scop_records()
    dataset = prepare([document(records[::2])], Design(), "test", [document(records[1::2])])
    assert train(dataset, PPM).classes == dataset.classes == ("a.1", "a.2", "a.10", "b.1", "b.2")
