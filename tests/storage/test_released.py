"""A file of each released format version still opens, whole, and gives the same numbers."""

import numpy as np
import pytest

from tests.samples import STORED
from vmm_core import load_model
from vmm_core.evaluation.classification.run import classify
from vmm_core.evaluation.scoring import score
from vmm_core.storage.workspace import load_workspace


@pytest.fixture(scope="module")
def workspace():
    return load_workspace(STORED / "workspace-1.vmmw")


def test_model_version_1():
    # Order 2 on "abracadabra": "ra" was followed once, by c, and has one escape.
    model = load_model(STORED / "model-1.vmmm")
    assert model.get_params()["order"] == 2
    assert model.predict_proba("ra") == pytest.approx([5 / 28, 1 / 6, 1 / 2, 1 / 12, 1 / 14])


def test_classifier_version_1():
    # Order 0 on "AAAC": A has 3 of the 4 counts and 2 escapes. On "CCCA" it has 1.
    classifier = load_model(STORED / "classifier-1.vmmc")
    assert classifier.classes_.tolist() == ["a.1", "a.2"]
    np.testing.assert_allclose(classifier.class_losses(["A"]), -np.log2([[3 / 6, 1 / 6]]))


def test_workspace_version_1_holds_its_library(workspace):
    kinds = [document.kind for document in workspace.documents]
    assert kinds == ["fasta", "midi", "tokens", "bytes"]
    assert [len(sequence) for sequence in workspace.sequences] == [60] * 6 + [160, 88, 24, 54]
    assert [failure.path for failure in workspace.failures] == ["gone.mid"]


@pytest.mark.parametrize(("name", "scores"), [("predict", 1), ("overlay 1", 1), ("compare", 40)])
def test_workspace_version_1_holds_results_that_come_out_the_same_today(workspace, name, scores):
    """The comparison has every algorithm on each kind of data, so a change to any fails here."""
    run = workspace.runs[name]
    assert len(run.scores) == scores
    for stored, fresh in zip(run.scores, score(run.request).scores, strict=True):
        assert stored.scored and stored.parameters == fresh.parameters
        np.testing.assert_allclose(fresh.losses, stored.losses, atol=1e-3)


def test_workspace_version_1_holds_its_classification(workspace):
    (stored,) = workspace.classification.runs
    (fresh,) = classify(workspace.classification.dataset, [stored.spec]).runs
    assert stored.outcomes[0].predicted.tolist() == [0, 0, 0, 1, 1, 1]
    np.testing.assert_allclose(fresh.outcomes[0].bits, stored.outcomes[0].bits, atol=1e-2)
