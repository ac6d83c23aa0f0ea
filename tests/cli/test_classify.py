import csv
import io
import shlex
from pathlib import Path

import pytest

from tests.evaluation.classification.simulated import (
    PPM,
    TUNED,
    scop_records,
    write_composers,
    write_fasta,
)
from vmm_core.cli.main import main
from vmm_core.encodings.sequence import Encoding
from vmm_core.evaluation.classification.design import Design
from vmm_core.evaluation.classification.prepare import prepare
from vmm_core.evaluation.classification.run import classify
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.export.classification import prediction_table, summary_table
from vmm_core.export.classify_command import classify_command
from vmm_core.export.csv_file import PLAIN, csv_text
from vmm_core.formats.load import load


@pytest.fixture
def vmm(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    records = scop_records(members=5, change=0.3)
    write_fasta(tmp_path / "train.fa", [r for i, r in enumerate(records) if i % 5])
    write_fasta(tmp_path / "test set.fa", records[::5])
    write_fasta(tmp_path / "new.fa", [(f"=new{i}", r) for i, (_, r) in enumerate(records[::5])])

    def run(line, status=0):
        assert main(["classify", *shlex.split(line)]) == status
        return capsys.readouterr()

    return run


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_a_row_for_each_scop_class_and_a_weighted_one(vmm):
    output = vmm("train.fa -a lz78,ppm-c --tune --out results")
    summary = rows(output.out)
    assert [(r["group"], r["algorithm"], r["classes"], r["sequences"]) for r in summary[3:]] == [
        ("a", "ppm-c", "3", "36"),
        ("b", "ppm-c", "2", "24"),
        ("weighted", "ppm-c", "5", "60"),
    ]
    assert "60 sequences found, 60 kept" in output.err
    written = {path.stem: rows(path.read_text()) for path in Path("results").iterdir()}
    assert written["summary"] == summary
    predictions = [r for r in written["predictions"] if r["algorithm"] == "lz78"]
    wrong = sum(r["true"] != r["predicted"] for r in predictions)
    assert wrong / 60 == pytest.approx(float(summary[2]["error"]))
    assert all(float(r["margin"]) >= 0 and r["runner_up"] != r["predicted"] for r in predictions)
    right = sum(int(r[r["true"]]) for group in "ab" for r in written[f"confusion_lz78_{group}"])
    assert right == 60 - wrong
    assert sum(int(r["chosen"]) for r in written["tuning"]) == 10
    assert vmm("train.fa -a lz78,ppm-c --tune --jobs 1").out == output.out


def test_a_separate_test_set(vmm):
    assert rows(vmm("train.fa --test 'test set.fa'").out)[-1]["sequences"] == "15"


def test_a_saved_classifier_gives_the_same_numbers(vmm):
    direct = vmm("train.fa --new new.fa --tune --save-model folds.vmmc").out
    assert vmm("train.fa --test new.fa --tune").out == direct
    Path("train.fa").unlink()
    assert vmm("new.fa --model folds.vmmc").out == direct
    assert [(r["sequence"], r["predicted"]) for r in rows(direct)[2:4]] == [
        ("'=new2", "a.1"),
        ("'=new3", "a.2"),
    ]


def test_folders_of_midi(vmm, tmp_path):
    write_composers(tmp_path / "scales")
    first, _ = rows(vmm("scales --encoding pitch --min-members 2 --save-model m.vmmc").out)
    assert (first["group"], first["sequences"], first["error"]) == ("all", "8", "0")
    assert {r["predicted"] for r in rows(vmm("scales/minor --model m.vmmc").out)} == {"minor"}
    assert "learned from midi" in vmm("new.fa --model m.vmmc", 2).err


def test_a_failing_algorithm_has_a_row_of_its_own(vmm):
    failed, *others = rows(vmm("train.fa -a pst,lz78 -p gamma=0.2", 2).out)
    assert (failed["error"], len(others)) == ("", 3) and "gamma" in failed["failure"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("new.fa", "carry no labels"),
        ("train.fa --labels absent.csv", "no file and no source"),
        ("train.fa --labels table:absent.csv", "absent.csv"),
        ("train.fa --test new.fa --split family", "cross-validation only"),
        ("train.fa --model train.fa", "not a VMM Workbench classifier"),
        ("train.fa --model x.vmmc --tune", "no meaning"),
        ("train.fa --save-model train.fa", "one of the input files"),
        ("train.fa --out train.fa", "Cannot make the folder"),
    ],
)
def test_wrong_input(vmm, line, message):
    output = vmm(line, 2)
    assert message in output.err and not output.out


@pytest.mark.parametrize(
    ("path", "design", "mode", "specs"),
    [
        (
            "train.fa",
            Design(split="family", folds=3, seed=4, keep_identical=True),
            "cross-validation",
            [TUNED],
        ),
        ("train.fa", Design("regex", r" (\w)\."), "test", [PPM, ModelSpec("lz-ms", {"m": 1})]),
        ("train.fa", Design(level="family", min_members=2), "new", [PPM]),
        ("tunes", Design(min_members=3, encoding=Encoding("interval")), "cross-validation", [PPM]),
    ],
)
def test_the_copied_command_reproduces_the_result(vmm, tmp_path, path, design, mode, specs):
    write_composers(tmp_path / "tunes")
    others = () if mode == "cross-validation" else load(["test set.fa"]).documents
    result = classify(prepare(load([path]).documents, design, mode, others), specs)
    table = prediction_table(result) if mode == "new" else summary_table(result)
    assert vmm(classify_command(result).removeprefix("vmm classify")).out == csv_text(table, PLAIN)
