import dataclasses
import shutil

import numpy as np
import pytest

from tests.samples import CANON, random_residues, write_fasta
from vmm_core import InputError
from vmm_core.encodings.encode import encode
from vmm_core.encodings.sequence import Encoding
from vmm_core.evaluation.explain import explain
from vmm_core.evaluation.protocols import Protocol
from vmm_core.evaluation.scores import ScoreRequest
from vmm_core.evaluation.scoring import score
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.evaluation.training import train_on
from vmm_core.formats.load import load
from vmm_core.storage.model_file import read_model, write_model
from vmm_core.storage.workspace import Workspace, load_workspace, save_workspace


def assert_same(found, expected):
    """Compares field by field, so a field that storage forgets fails here."""
    if dataclasses.is_dataclass(expected):
        for field in dataclasses.fields(expected):
            assert_same(getattr(found, field.name), getattr(expected, field.name))
    elif isinstance(expected, tuple):
        for pair in zip(found, expected, strict=True):
            assert_same(*pair)
    elif isinstance(expected, dict):
        assert_same(tuple(found.items()), tuple(expected.items()))
    elif isinstance(expected, np.ndarray | float):
        np.testing.assert_array_equal(found, expected, strict=True)
    else:
        assert found == expected


@pytest.fixture
def workspace(tmp_path):
    """Every kind of file and of result. The source files are gone."""
    folder = tmp_path / "sources"
    folder.mkdir()
    shutil.copy(CANON, folder)
    write_fasta(folder / "é.fa", random_residues(60) + "X", "M", "")
    (folder / "chords.tokens").write_text("C G Am F " * 5)
    (folder / "text.txt").write_text("to be or not to be")
    loaded = load([*sorted(folder.iterdir()), folder / "gone.mid"])
    encoding = Encoding("interval", melody=True)
    sequences = tuple(encode(loaded.documents, encoding))
    older = tuple(s for s in encode(loaded.documents) if s.kind == "midi")[:1]
    write_model(train_on(older, ModelSpec("lz78")), folder / "m.vmmm")
    saved = read_model(folder / "m.vmmm")
    specs = (ModelSpec("ppm-c", tune=True, grid={"order": (1, 2)}), ModelSpec("lz78"))
    runs = {
        "tuned": score(ScoreRequest(sequences, specs, loaded=loaded.documents), detail=True),
        "older": score(ScoreRequest(older, specs[1:], Protocol("segments", folds=3))),
        "saved": score(ScoreRequest(sequences[1:6], saved=saved)),
    }
    shutil.rmtree(folder)
    settings = {"page": 2, "specs": {"ppm-c": [1, 2]}}
    return Workspace(
        loaded.documents, loaded.failures, encoding, sequences, runs, None, settings, older, saved
    )


def test_a_workspace_comes_back_whole_without_its_sources(workspace, tmp_path):
    save_workspace(workspace, tmp_path / "w.vmmw")
    opened = load_workspace(tmp_path / "w.vmmw")
    assert {document.kind for document in opened.documents} == {"midi", "fasta", "tokens", "bytes"}
    assert_same(opened, workspace)
    assert opened.runs["tuned"].scores[0].sequence is opened.sequences[0]
    before, after = (explain(w.runs["saved"].scores[0], 50) for w in (workspace, opened))
    np.testing.assert_array_equal(after.probabilities, before.probabilities)


def test_a_cut_off_workspace_is_refused(workspace, tmp_path):
    path = tmp_path / "w.vmmw"
    save_workspace(workspace, path)
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(InputError, match=r"w\.vmmw: the workspace file is damaged"):
        load_workspace(path)
