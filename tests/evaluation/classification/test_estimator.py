import pickle
import subprocess
import sys

import numpy as np
import pytest
from sklearn.base import clone, is_classifier
from sklearn.model_selection import (
    GridSearchCV,
    PredefinedSplit,
    cross_val_predict,
    cross_val_score,
)

from tests.evaluation.classification.simulated import TUNED, classified, scop_records, write_fasta
from vmm_core import PROTEIN, read_sequences
from vmm_core.errors import NotFittedError, SequenceError, SettingError
from vmm_core.evaluation.classification.estimator import VMMClassifier

RECORDS = scop_records(("a.1", "a.2", "a.3"))
X, Y = [residues for _, residues in RECORDS], np.repeat([7, 8, 9], 12)


def test_it_works_inside_scikit_learn():
    classifier = VMMClassifier("lz-ms", m=2, s=2)
    assert is_classifier(classifier) and clone(classifier).get_params() == classifier.get_params()
    for scoring in (None, "f1_macro", "roc_auc_ovr"):
        assert 0.7 < cross_val_score(classifier, X, Y, cv=4, scoring=scoring).mean() <= 1
    found = GridSearchCV(VMMClassifier(), {"order": [0, 3]}, cv=4).fit(np.array(X), Y)
    assert found.best_estimator_.settings_["order"] == 3
    assert pickle.loads(pickle.dumps(found.best_estimator_)).predict(X).tolist() == Y.tolist()


def test_it_agrees_with_a_nested_run_on_the_same_folds():
    records = scop_records(("a.1", "a.2", "a.3"), change=0.55)
    result = classified([TUNED], records)
    problem = result.dataset.problems[0]
    classifier = VMMClassifier(alphabet=PROTEIN, tune=True, grid=TUNED.grid, jobs=1)
    predicted = cross_val_predict(
        classifier, [r for _, r in records], problem.labels, cv=PredefinedSplit(problem.folds)
    )
    assert predicted.tolist() == result.runs[0].outcomes[0].predicted.tolist()


def test_it_does_not_import_scikit_learn():
    code = (
        "import sys; from vmm_core import VMMClassifier;"
        "VMMClassifier().fit(['ab', 'cd'], [0, 1]).predict(['ab']);"
        "sys.exit('sklearn' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_it_takes_the_sequences_of_files(tmp_path):
    sequences = read_sequences(write_fasta(tmp_path / "folds.fa", RECORDS))
    scores = [cross_val_score(VMMClassifier(alphabet=PROTEIN), x, Y) for x in (sequences, X)]
    assert scores[0].tolist() == scores[1].tolist()


def test_probabilities_follow_the_bits():
    classifier = VMMClassifier(order=1).fit(X, Y)
    odds = np.exp2(-classifier.class_losses(["ACD", ""]))
    np.testing.assert_allclose(classifier.predict_proba(["ACD", ""]), odds / odds.sum(1)[:, None])
    assert classifier.predict([]).shape == (0,)


@pytest.mark.parametrize("form", [str, list, lambda text: np.array([ord(c) - 97 for c in text])])
def test_symbols_unseen_in_training_are_not_scored(form):
    classifier = VMMClassifier().fit([form("abab"), form("aabb")], ["x", "y"])
    bits = classifier.class_losses([form("abz"), form("ab")])
    assert bits[0].tolist() == bits[1].tolist()
    with pytest.raises(SequenceError, match="position 1"):
        classifier.predict([form("z")])


def test_wrong_use_gets_a_plain_error():
    with pytest.raises(NotFittedError):
        VMMClassifier().predict(X)
    with pytest.raises(SettingError, match="no setting 'depth'"):
        VMMClassifier(depth=2).fit(X, Y)
    for sequences, labels in ((X, Y[1:]), ("ab", [0, 1]), (X, Y * 0)):
        with pytest.raises(SequenceError):
            VMMClassifier().fit(sequences, labels)
    with pytest.raises(SequenceError, match="not in the alphabet"):
        VMMClassifier(alphabet=PROTEIN).fit(X, Y).predict([X[0].lower()])
