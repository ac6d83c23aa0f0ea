import json
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.samples import random_residues
from vmm_core import (
    ALGORITHMS,
    PPMC,
    PROTEIN,
    InputError,
    VMMClassifier,
    load_model,
    make_model,
    save_model,
)

TRAINING = [random_residues(90), "", "MKX" + random_residues(40, seed=1)]
NEW = random_residues(30, seed=2) + TRAINING[0][:30]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "model.vmmm"
    save_model(PPMC(order=2).fit(TRAINING, PROTEIN), path)
    return path


def rewritten(source, target, **changes):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        new.writestr("manifest.json", json.dumps(json.loads(old.read("manifest.json")) | changes))
        new.writestr("arrays.bin", old.read("arrays.bin"))
    return target


@pytest.mark.parametrize("name", ALGORITHMS)
def test_a_loaded_model_gives_identical_numbers(name, tmp_path):
    model = make_model(name).fit(TRAINING, PROTEIN)
    save_model(model, tmp_path / "m.vmmm")
    loaded = load_model(tmp_path / "m.vmmm")
    assert type(loaded) is type(model)
    np.testing.assert_array_equal(loaded.symbol_losses(NEW), model.symbol_losses(NEW))


def test_a_loaded_classifier_gives_identical_numbers(tmp_path):
    classifier = VMMClassifier("ppm-c", order=2).fit(["ababab", "aabbaabb"], [7, 3])
    save_model(classifier, tmp_path / "c.vmmc")
    loaded = load_model(tmp_path / "c.vmmc")
    np.testing.assert_array_equal(loaded.class_losses(["abab"]), classifier.class_losses(["abab"]))
    assert loaded.predict(["abab"]).tolist() == [7]


def test_what_is_saved_is_what_was_trained(tmp_path):
    model = PPMC(order=2).fit(TRAINING, PROTEIN)
    model.order = 0
    save_model(model, tmp_path / "m.vmmm")
    assert load_model(tmp_path / "m.vmmm").log_loss(NEW) == model.log_loss(NEW)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 2}, "newer VMM Workbench"),
        ({"format": "workspace"}, "a workspace file"),
        ({"product": "other"}, "not a VMM Workbench"),
        ({"alphabet": {"symbols": ["A"], "unscored": []}}, "damaged"),
        ({"settings": {"order": -4}}, "damaged"),
        ({"training": [{"name": "a", "codes": ["int32", 0, [10**9]]}]}, "damaged"),
    ],
)
def test_a_file_that_cannot_be_trusted_is_refused(saved, tmp_path, changes, message):
    with pytest.raises(InputError, match=rf"changed\.vmmm: .*{message}"):
        load_model(rewritten(saved, tmp_path / "changed.vmmm", **changes))


@given(st.data())
def test_damage_is_refused_or_harmless(saved, data):
    content = bytearray(saved.read_bytes())
    at = data.draw(st.integers(0, len(content) - 1))
    content[at] ^= data.draw(st.integers(1, 255))
    damaged = saved.with_name("damaged.vmmm")
    damaged.write_bytes(content[:at] if data.draw(st.booleans()) else content)
    try:
        loss = load_model(damaged).log_loss(NEW)
    except InputError as error:
        assert "damaged.vmmm" in str(error)
    else:
        assert loss == load_model(saved).log_loss(NEW)
