import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.evaluation.classification.simulated import (
    document,
    protein,
    scop_records,
    write_composers,
)
from vmm_core.encodings.sequence import Encoding
from vmm_core.errors import SequenceError, SettingError
from vmm_core.evaluation.classification.dataset import TRAINING, UNKNOWN
from vmm_core.evaluation.classification.design import Design
from vmm_core.evaluation.classification.labels import scop_name
from vmm_core.evaluation.classification.prepare import prepare
from vmm_core.evaluation.classification.splits import deal
from vmm_core.formats.document import Document, RawBytes
from vmm_core.formats.load import load


def labels_of(headers, sections=None, **design):
    random = np.random.default_rng(1)
    records = [
        (h, protein(random), s) for h, s in zip(headers, sections or [""] * 99, strict=False)
    ]
    dataset = prepare([document(records)], Design(min_members=1, **design), "new")
    (problem,) = dataset.problems
    return [problem.classes[label] for label in problem.labels]


def dropped(census):
    return {entry.reason: (entry.items, entry.classes) for entry in census.dropped}


@pytest.mark.parametrize(
    ("level", "expected"),
    [
        ("class", ["a", "b", "c", "d", "g"]),
        ("fold", ["a.1", "b.40", "c.2", "d.5"]),
        ("superfamily", ["a.1.1", "b.40.4", "d.5.1"]),
        ("family", ["a.1.1.2", "b.40.4.5"]),
    ],
)
def test_scop_labels_at_each_level(level, expected):
    headers = [
        "d1dlwa_ a.1.1.2 (A:) Globin",
        "d2uubq1/b.40.4.5",
        "x c.2 split=train",
        "y\td.5.1",
        "d1abca_ g",
        "z version 2.1 of a protein, e.g. v.1",
    ]
    assert labels_of(headers, level=level) == expected


def test_sections_match_by_number_whatever_their_descriptions():
    sections = ["FOLD(1) Globin-like", "fold (01) globins", "TYPE(2)"]
    assert labels_of("xyz", sections) == ["FOLD(1) Globin-like"] * 2 + ["TYPE(2)"]


def test_a_pattern_gives_its_group_or_its_whole_match():
    headers = ["p OS=Homo sapiens", "q OS=Mus musculus", "r unknown"]
    assert labels_of(headers, labels="regex", argument=r"OS=(\w+)") == ["Homo", "Mus"]
    assert labels_of(headers, labels="regex", argument=r"OS=\w") == ["OS=H", "OS=M"]


def test_a_table_finds_ids_accessions_and_other_letter_case(tmp_path):
    table = tmp_path / "labels.csv"
    table.write_text("id;label\nP12345;kinase\n1mbd;globin\nd1a;other\n")
    headers = ["sp|P12345|K_HUMAN Kinase", "1MBD", "d1a/a.1.1.1", "absent"]
    assert labels_of(headers, labels="table", argument=str(table)) == ["kinase", "globin", "other"]


def test_files_or_folders_are_found_as_labels():
    records = scop_records()
    plain = [(header.split()[0], residues) for header, residues in records]
    for paths, source, classes in (
        (["x/kinase.fa.gz", "x/globin.v2.fa"], "file", ("globin.v2", "kinase")),
        (["b/one.fa", "a/one.fa"], "folder", ("a", "b")),
    ):
        dataset = prepare(
            [document(plain[:12], paths[0]), document(plain[12:], paths[1])], Design()
        )
        assert (dataset.design.labels, dataset.problems[0].classes) == (source, classes)
    with pytest.raises(SequenceError, match="carry no labels"):
        prepare([document(plain)], Design())


def test_every_record_is_kept_or_dropped_for_one_reason():
    records = scop_records(("a.1", "a.10", "a.2", "c.1"))
    records += scop_records(("a.3",), members=1, seed=1)
    records += [("copy a.2.1.1", records[0][1]), ("nameless", "ACDE"), ("blank a.1.1.1", "XXX")]
    stray = Document("notes.txt", "bytes", (RawBytes("notes.txt", b"hello"),))
    dataset = prepare([stray, document(records)], Design())
    assert dropped(dataset.census) == {
        "in another kind of file": (1, 0),
        "with no symbol to score": (1, 0),
        "with no SCOP fold": (1, 0),
        "identical to an earlier one": (1, 0),
        "in classes of fewer than 10": (3, 1),
        "with no other class to be told from": (12, 1),
    }
    (problem,) = dataset.problems
    assert (problem.group, problem.classes) == ("a", ("a.1", "a.2", "a.10"))
    assert (dataset.census.found, dataset.census.kept) == (len(records) + 1, len(problem.items))


def test_the_seed_decides_the_folds_and_other_groups_do_not():
    def folds(records, seed):
        return prepare([document(records)], Design(seed=seed)).problems[-1].folds.tolist()

    records = scop_records()
    assert folds(records, 0) == folds(records[36:], 0) != folds(records, 1)


@given(st.lists(st.integers(0, 4), min_size=1, max_size=60), st.integers(2, 6), st.integers(0, 9))
def test_random_folds_are_stratified(labels, folds, seed):
    labels = np.array(labels, np.int32)
    dealt = deal(labels, None, folds, (seed,))
    for members in (dealt, *(dealt[labels == label] for label in range(5))):
        assert np.ptp(np.bincount(members, minlength=folds)) <= 1


@given(st.lists(st.integers(0, 11), min_size=1, max_size=60), st.integers(2, 6), st.integers(0, 9))
def test_families_stay_whole_and_spread_over_the_folds(families, folds, seed):
    families = np.array(families, np.int32)
    labels = families // 4
    dealt = deal(labels, families, folds, (seed,))
    assert len(set(zip(families, dealt, strict=True))) == len(set(families))
    for label in set(labels):
        assert len(set(dealt[labels == label])) == min(folds, len(set(families[labels == label])))


@pytest.mark.parametrize("split", ["family", "superfamily"])
def test_held_out_relatives_never_land_on_both_sides(split):
    random = np.random.default_rng(2)
    records = scop_records() + [(f"lone{i} a.7.1.1", protein(random)) for i in range(10)]
    dataset = prepare([document([*records, ("short a.1", protein(random))])], Design(split=split))
    assert dropped(dataset.census) == {
        f"with no SCOP {split}": (1, 0),
        f"in classes of a single {split}": (10, 1),
    }
    for problem in dataset.problems:
        names = [scop_name(item, split) for item in problem.items]
        assert len(set(zip(names, problem.folds, strict=True))) == len(set(names))


def test_a_test_set_loses_what_cannot_be_tested_fairly():
    training, random = scop_records(), np.random.default_rng(3)
    test = [("good a.2", protein(random)), ("leak a.1", training[0][1]), ("odd a.9", "ACD")]
    dataset = prepare([document(training)], Design(), "test", [document([*test, ("none", "CC")])])
    assert set(dropped(dataset.test_census)) == {
        "with no SCOP fold",
        "identical to one in training",
        "in classes that are not trained",
    }
    (problem,) = dataset.problems
    assert problem.folds.tolist() == [TRAINING] * 36 + [0]
    assert problem.classes[problem.truth[0]] == "a.2"


def test_a_class_counts_its_members_in_both_sets():
    records = scop_records(("a.1", "a.2"))
    dataset = prepare([document(records[::2])], Design(), "test", [document(records[1::2])])
    assert (dataset.census.kept, dataset.test_census.kept) == (12, 12)


def test_an_unlabelled_test_set_is_new_and_meets_every_class():
    new = document([("one", "ACDEF"), ("two", "ACDEF")])
    dataset = prepare([document(scop_records())], Design(), "test", [new])
    (problem,) = dataset.problems
    assert (dataset.mode, len(problem.classes)) == ("new", 5)
    assert problem.truth.tolist() == [UNKNOWN] * 2


def test_a_piece_is_one_item_with_all_its_channels(tmp_path):
    documents = load([write_composers(tmp_path)]).documents
    dataset = prepare(documents, Design(min_members=2, encoding=Encoding("pitch")))
    (problem,) = dataset.problems
    assert problem.classes == ("major", "minor")
    assert [len(item.sequences) for item in problem.items] == [2] * 8
    assert dataset.report() == ["8 pieces found, 8 kept."]


@pytest.mark.parametrize(
    ("design", "error", "message"),
    [
        ({"min_members": 13}, SequenceError, "60 in classes of fewer than 13"),
        ({"level": "family", "split": "family"}, SettingError, "nothing to learn"),
        ({"folds": 61}, SettingError, "cannot fill 61 folds"),
        ({"folds": 1}, SettingError, "at least 2"),
        ({"labels": "regex", "argument": "("}, SettingError, "regular expression"),
        ({"labels": "section"}, SequenceError, "60 without a label"),
    ],
)
def test_designs_that_cannot_work_are_refused(design, error, message):
    with pytest.raises(error, match=message):
        prepare([document(scop_records())], Design(**design))


def test_the_corpora_give_the_known_counts(corpora):
    scop = corpora / "protein" / "scop"
    dataset = prepare(load([scop / "scop175_95.fa"]).documents, Design())
    assert (dataset.census.found, dataset.census.kept) == (13_451, 11_091)
    assert [problem.group for problem in dataset.problems] == list("abcdefg")
    train, test = (load([scop / f"RDD{part}.fasta"]).documents for part in ("train", "test"))
    dataset = prepare(train, Design(keep_identical=True), "test", test)
    assert (dataset.class_count, dataset.census.kept, dataset.test_census.kept) == (27, 311, 380)
    assert prepare(train, Design(), "test", test).test_census.dropped[0].items == 44
