import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from tests.evaluation.classification.simulated import (
    PPM,
    TUNED,
    classified,
    document,
    scop_records,
    write_composers,
)
from vmm_core.errors import InputError
from vmm_core.evaluation.classification.design import Design
from vmm_core.evaluation.classification.estimator import VMMClassifier
from vmm_core.evaluation.classification.explain import explain
from vmm_core.evaluation.classification.items import Item
from vmm_core.evaluation.classification.prepare import prepare
from vmm_core.evaluation.classification.run import classify
from vmm_core.evaluation.classification.trained import prepare_new, train
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.export.classification import prediction_table, search_table
from vmm_core.export.classify_command import classify_command
from vmm_core.export.csv_file import csv_text
from vmm_core.formats.load import load
from vmm_core.storage.archive import Format, read_archive
from vmm_core.storage.catalog import CatalogReader, CatalogWriter
from vmm_core.storage.classification import dump_classification, load_classification
from vmm_core.storage.classifier_file import (
    describe_classifier,
    read_classifier,
    restore_classifier,
    write_classifier,
)

FORM = Format("workspace", 1)
RECORDS = scop_records()


def reopened(result, path, damage=lambda entry: None):
    writer = CatalogWriter()
    entry = dump_classification(result, writer)
    damage(entry)
    writer.write(path, FORM, {"result": entry, "catalog": writer.catalog()})
    with read_archive(path, FORM) as reader:
        return load_classification(reader.content["result"], CatalogReader(reader))


def tuned_and_failed(_):
    return classified([TUNED, ModelSpec("pst", {"gamma": 0.2})], split="family")


def music(folder):
    return classify(
        prepare(load([write_composers(folder)]).documents, Design(min_members=2)), [PPM]
    )


def applied(_):
    trained = train(prepare([document(RECORDS)], Design()), PPM)
    return classify(prepare_new(trained, [document(RECORDS[:3])], "x.vmmc"), [trained.spec])


@pytest.mark.parametrize("make", [tuned_and_failed, music, applied])
def test_a_result_comes_back_whole(make, tmp_path):
    def shown(result):
        return (
            [csv_text(table(result)) for table in (prediction_table, search_table)],
            [curve.bits for curve in explain(result.dataset, result.runs[0], 0, 1)],
            [run.failure for run in result.runs],
            result.dataset.report(),
            classify_command(result),
        )

    result = make(tmp_path)
    assert shown(reopened(result, tmp_path / "w")) == shown(result)


@pytest.mark.parametrize(
    "damage",
    [
        lambda entry: entry["problems"][0]["items"].pop(),
        lambda entry: entry["problems"][0].update(classes=["a", "b"]),
        lambda entry: entry["runs"][0]["outcomes"].reverse(),
        lambda entry: entry["runs"][0]["grid"].pop(),
        lambda entry: entry["design"].update(level="phylum"),
    ],
)
def test_a_result_that_contradicts_itself_is_refused(damage, tmp_path):
    with pytest.raises(InputError, match="damaged"):
        reopened(classified([TUNED]), tmp_path / "w", damage)


def test_a_classifier_keeps_its_numbers_and_the_type_of_its_labels(tmp_path):
    texts = [residues for _, residues in RECORDS]
    classifier = VMMClassifier("lz-ms", tune=True).fit(texts, np.repeat([3, 1, 2], 20))
    write_classifier(describe_classifier(classifier), tmp_path / "c.vmmc")
    restored = restore_classifier(read_classifier(tmp_path / "c.vmmc"))
    assert restored.class_losses(texts).tobytes() == classifier.class_losses(texts).tobytes()
    assert restored.classes_.tolist() == [1, 2, 3]


def test_damaged_and_newer_classifiers_are_refused(tmp_path):
    trained, path = train(prepare([document(RECORDS)], Design()), PPM), tmp_path / "c.vmmc"
    for codes in ([20, -2], [1, 1]):
        items = (Item("bad", "", np.array(codes, np.int32)), *trained.items[1:])
        write_classifier(replace(trained, items=items), path)
        with pytest.raises(InputError, match="damaged"):
            read_classifier(path)
    with zipfile.ZipFile(path, "w") as archive:
        manifest = {"product": "vmm-workbench", "format": "classifier", "version": 2}
        archive.writestr("manifest.json", json.dumps(manifest))
    with pytest.raises(InputError, match="newer"):
        read_classifier(path)
