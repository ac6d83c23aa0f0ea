import pytest

from tests.formats.samples import FASTA, TABLE, said
from vmm_core.errors import InputError
from vmm_core.formats.label_table import LabelTable, read_label_table

LABELS = {"p1": "Hémoglobine", "p2": "kinase", "p3": "Hémoglobine"}
ROWS = TABLE.partition("\n")[2]


def laid_out(header, row):
    rows = (row.format(id=id, label=LABELS[id], n=n) for n, id in enumerate(LABELS, 1))
    return header + "".join(f"{row}\n" for row in rows)


FORMS = {
    "plain": TABLE,
    "semicolons": TABLE.replace(",", ";"),
    "tabs": TABLE.replace(",", "\t"),
    "spaces": TABLE.replace(",", " "),
    "aligned": TABLE.replace(",", "     "),
    "bars": TABLE.replace(",", "|"),
    "padded cells": TABLE.replace(",", " , ").replace("\n", "\xa0\r\n"),
    "declared separator": "sep=:\n" + TABLE.replace(",", ":"),
    "utf-16": TABLE.replace(",", "\t").encode("utf-16"),
    "byte-order mark": TABLE.encode("utf-8-sig"),
    "code page": TABLE.encode("cp1252"),
    "title": f"My labels\nSaved on Monday, by hand\n\n{TABLE}",
    "padded title": "Labels, second try;\n;\n" + TABLE.replace(",", ";"),
    "comments": f"# id, then label\n{ROWS}# the end, at last\n",
    "no header": ROWS,
    "title and no header": f"My labels\n{ROWS}",
    "empty rows": TABLE.replace("\n", "\n,\n\n"),
    "joined files": TABLE + TABLE,
    "quotes": laid_out('"ID","Label"\n', '"{id}","{label}"'),
    "open quote": TABLE.replace("kinase", '"kinase'),
    "text formulas": laid_out("id,label\n", '="{id}",{label}'),
    "header marks": laid_out("", ">{id},{label}"),
    "swapped": laid_out("Class,Protein ID\n", "{label},{id}"),
    "swapped and no header": laid_out("", "{label},{id}"),
    "extra columns": laid_out("length;Name;note;Fold\n", "9,{n};{id};a, b;{label}"),
    "extra columns and no header": laid_out("", "{id},0.{n},{label}"),
    "empty first column": laid_out(",id,label\n", ",{id},{label}"),
    "row numbers": laid_out(",id,label\n", "{n},{id},{label}"),
    "untitled row numbers": laid_out("id\tlabel\n", "{n}\t{id}\t{label}"),
    "two lines in a cell": laid_out("id,note,label\n", '{id},"a\nb,c",{label}'),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_form_of_a_table_changes_nothing(save, form):
    assert read_label_table(save("a.csv", FORMS[form])).labels == LABELS


def test_a_plain_table_needs_no_notice(save):
    assert read_label_table(save("a.csv", TABLE)).notices == ()


def test_known_ids_settle_the_columns(save):
    table = read_label_table(save("a.csv", "x,p1\ny,p2\n"), ids=["p1", "p2"])
    assert table.labels == {"p1": "x", "p2": "y"}
    assert "Ids were read from column 2" in said(table, "guessed")


def test_a_label_that_is_also_a_title_is_not_a_header(save):
    assert len(read_label_table(save("a.csv", "p1,family\np2,family\n")).labels) == 2


def test_conflicting_and_missing_labels_are_reported(save):
    table = read_label_table(save("a.csv", f"{TABLE}p2,lyase\np4,\np5,#N/A\n,lyase\n"))
    assert set(table.labels) == {"p1", "p3"}
    assert 'p2 ("kinase" or "lyase")' in said(table, "skipped")
    assert "without a label (3): line 6" in said(table, "skipped")


def test_an_unquoted_separator_in_a_label_is_reported(save):
    assert "line 5" in said(read_label_table(save("a.csv", f"{TABLE}p4,small, toxic\n")))


def test_words_that_differ_in_case_are_one_label_but_keys_are_not(save):
    table = read_label_table(save("a.csv", "a,Lyase\nb,lyase\nc,lyase\nd,C\ne,c\n"))
    assert list(table.labels.values()) == ["lyase", "lyase", "lyase", "C", "c"]


@pytest.mark.parametrize(
    ("id", "name"),
    [
        ("1ABC", "1abc"),
        ("P69905", "sp|P69905|HBA_HUMAN"),
        ("WP_066841281", "WP_066841281.1"),
        ("d1dlwa_", "d1dlwa_/a.1.1.1"),
        ("p1 the whole header", "p1"),
        ("Für Elise", "/music/Für Elise.MID"),
        ("elise.mid", "music/elise.mid.gz"),
        ("C:\\music\\elise.mid", "elise.mid"),
        ("bach/1.mid", "music/bach/1.mid"),
    ],
)
def test_ids_match_however_they_are_spelled(id, name):
    assert LabelTable({id: "yes", "other": "no"}).label_of(name) == "yes"


def test_ids_that_only_resemble_a_name_do_not_match():
    table = LabelTable({"bach/1.mid": "Bach", "haydn/1.mid": "Haydn", "sp": "x", "p1": "y"})
    for name in ("mozart/1.mid", "1.mid", "sp|P1X|A", "p10"):
        assert table.label_of(name) is None


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", "p1\np2\n", "two columns"),
        ("a.csv", "id,label\n", "no row"),
        ("a.csv", "id,label,weight\np1,,3\n", '"label" is empty'),
        ("a.xlsx", b"PK\x03\x04\0", "spreadsheet.*CSV"),
        ("a.txt", FASTA, "FASTA"),
    ],
)
def test_unreadable_tables_give_their_name_and_the_cause(save, name, content, cause):
    with pytest.raises(InputError, match=rf"{name}: .*{cause}"):
        read_label_table(save(name, content))
