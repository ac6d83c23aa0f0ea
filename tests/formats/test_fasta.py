import codecs
import gzip
import random
import textwrap

import pytest

from tests.formats.samples import FASTA, FIRST, SECOND, said
from vmm_core.errors import InputError

RECORDS = [("p1", "p1 a.1.1.1 Hémoglobine", FIRST), ("p2", "p2 b.1", SECOND)]
HALF = FASTA.index(">p2")


def records(document):
    return [(part.name, part.header, part.residues) for part in document.parts]


def each_line(change):
    return "".join(f"{change(line)}\n" for line in FASTA.splitlines())


def each_residue_line(change):
    return each_line(lambda line: line if line.startswith(">") else change(line))


def blocks(line, size):
    return " ".join(textwrap.wrap(line, size))


FORMS = {
    "plain": FASTA,
    "crlf": FASTA.replace("\n", "\r\n"),
    "cr": FASTA.replace("\n", "\r"),
    "cr-cr-lf": FASTA.replace("\n", "\r\r\n"),
    "no last line end": FASTA.rstrip(),
    "double-spaced": FASTA.replace("\n", "\n\n"),
    "ctrl-z": FASTA[:HALF] + "\x1a" + FASTA[HALF:] + "\x1a",
    "zero padding": FASTA + "\0" * 40,
    "marks of joined files": f"\ufeff{FASTA[:HALF]}\ufeff{FASTA[HALF:]}",
    "joined without a line end": FASTA[: HALF - 1] + FASTA[HALF:],
    "joined with only a mark": f"{FASTA[: HALF - 1]}\ufeff{FASTA[HALF:]}",
    "indented": each_line(lambda line: f"  \t{line} "),
    "numbered by cat": each_line(lambda line: f"     7\t{line}"),
    "space after >": FASTA.replace(">", "> "),
    "quoted": each_line(lambda line: f'"{line}"'),
    "empty cells": each_line(lambda line: f"{line},,"),
    "quoted with empty cells": each_line(lambda line: f'"{line}";;') + ";;\n",
    "trailing commas": each_residue_line(lambda line: f"{line},,,"),
    "lower case": each_residue_line(str.lower),
    "capitalised": each_residue_line(str.capitalize),
    "blocks of ten": each_residue_line(lambda line: f"  61 {blocks(line.lower(), 10)}"),
    "blocks of three": each_residue_line(lambda line: f"{blocks(line, 3)} 120"),
    "no-break spaces": each_residue_line(lambda line: blocks(line, 10).replace(" ", "\xa0")),
    "invisible characters": each_residue_line(lambda line: f"{line[:4]}\u200b\xad{line[4:]}"),
    "colours": each_line(lambda line: f"\x1b[32m{line}\x1b[0m"),
    "gaps": each_residue_line(lambda line: f"--{line[:5]}..{line[5:]}-"),
    "final stops": FASTA.replace("\n>", "*\n>") + "*\n",
    "comments": each_line(lambda line: f"{line}\n; one\n# two\n!three"),
    "remarks": each_residue_line(lambda line: f"{line}  (signal peptide)"),
    "gzip": gzip.compress(FASTA.encode()),
    "gzip twice": gzip.compress(gzip.compress(FASTA.encode())),
    "gzip members": gzip.compress(FASTA[:50].encode()) + gzip.compress(FASTA[50:].encode()),
    "utf-16-be with a mark": codecs.BOM_UTF16_BE + FASTA.encode("utf-16-be"),
    **{
        encoding: FASTA.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    **{page: FASTA.encode(page) for page in ("cp1252", "mac_roman", "cp850")},
}


@pytest.mark.parametrize("name", ["a.fasta", "a.txt"])
@pytest.mark.parametrize("form", FORMS)
def test_the_form_of_a_file_changes_nothing(read, form, name):
    assert records(read(name, FORMS[form])) == RECORDS


@pytest.mark.parametrize("gap", ["\n", "\n\n"])
@pytest.mark.parametrize("width", [30, 100])
@pytest.mark.parametrize(
    "prose",
    [
        "These are the kinases that we checked last week",
        "THESE WERE ADDED LATER",
        "Note: see Smith et al. (2004)",
        "heavy chain",
        "Homo sapiens",
        "Kinases",
        "Group A",
        "Page 2",
        "153 aa",
        "identity >90%",
        "https://example.org/abcdefghijklmnopqrstuvwxyz",
        "==========",
        "Ende der Datei",
        "蛋白质序列",
        "The second set\nfollows\nbelow",
    ],
)
def test_prose_is_reported_and_never_read_as_residues(read, prose, width, gap):
    first = textwrap.fill(FIRST, width)
    document = read("a.fa", f">a\n{first}{gap}{prose}\n>b\n{SECOND}{gap}{prose}\n")
    assert [part.residues for part in document.parts] == [FIRST, SECOND]
    assert prose.splitlines()[0][:20] in said(document, "skipped")


@pytest.mark.parametrize("width", [7, 10, 60, 75])
@pytest.mark.parametrize("block", [3, 10, 100])
def test_random_residues_are_never_taken_for_prose(read, width, block):
    chance = random.Random(width)
    proteins = ["".join(chance.choices(FIRST, k=chance.randint(1, 200))) for _ in range(60)]
    bodies = ("\n".join(blocks(x, block) for x in textwrap.wrap(p, width)) for p in proteins)
    document = read("a.fa", "".join(f">r{n}\n{body}\n" for n, body in enumerate(bodies)))
    assert [part.residues for part in document.parts] == proteins


@pytest.mark.parametrize("peptide", ["PEPTIDE", "ELVISLIVES", "the", "Mkv", "A", "MKXBZJUO"])
def test_a_peptide_may_spell_a_word(read, peptide):
    assert read("a.fa", f">a\n{peptide}\n").parts[0].residues == peptide.upper()


def test_a_page_break_within_a_record_loses_nothing(read):
    document = read("a.fa", f">a\n{FIRST[:30]}\nPage 2 of 3\n\f{FIRST[30:60]}\n{FIRST[60:]}")
    assert document.parts[0].residues == FIRST


def test_a_header_that_lost_its_mark_does_not_join_two_proteins(read):
    document = read("a.fa", FASTA.replace(">p2", "p2"))
    assert records(document) == RECORDS[:1]
    assert "no header: line 6" in said(document, "skipped")


def test_text_before_the_first_record_is_reported(read):
    document = read("a", f"My proteins\n\n{FASTA}")
    assert records(document) == RECORDS
    assert said(document, "skipped") == 'Text before the first record: line 1, "My proteins".'


def test_other_letters_and_inner_stops_keep_their_place(read):
    document = read("a.fa", ">a\nMKXXB*ZU?A*\n")
    assert document.parts[0].residues == "MKXXB*ZUXA"
    assert "7 positions" in said(document) and "3 X, 1 B, 1 Z, 1 U, 1 *" in said(document)


def test_a_stray_character_is_reported_with_its_line(read):
    document = read("a.fa", f">a\n{FIRST[:40]}/{FIRST[40:]}\n")
    assert document.parts[0].residues == FIRST
    assert '"/" in line 2' in said(document, "skipped")


def test_headers_hold_anything_and_equal_ids_stay_apart(read):
    document = read("a.fa", '>a\x01b >c "d"\te\nMKV\n>a\nMKW\n>\nMKY\n')
    assert [part.name for part in document.parts] == ["a", "a (2)", "record at line 5"]
    assert document.parts[0].header == 'a\x01b >c "d"\te'


def test_records_without_a_protein_are_counted(read):
    text = ">a\n>b\n---\n>c\nSequence unavailable\n>ss_pred\nCCHHHEE\n>d\nMKV\n"
    document = read("a.fa", text)
    assert ([part.name for part in document.parts], document.skipped) == (["d"], 4)
    assert 'Empty records (3): "a" at line 1' in said(document, "skipped")


def test_dna_is_pointed_out(read):
    document = read("a.fa", f">gene\nacgtacgtnn acgtacggta\n>protein\n{FIRST}\n")
    assert "DNA" in said(document) and said(document).endswith(": gene.")


def test_section_lines_hold_for_the_records_after_them(read):
    text = "FOLD(1)   Globin-like\n>a\nMKV\n>b\nMKW\nTYPE(2) EF hand\n>c\nMKY\n"
    document = read("a.fa", text)
    assert [part.residues for part in document.parts] == ["MKV", "MKW", "MKY"]
    assert [p.section for p in document.parts] == ["FOLD(1) Globin-like"] * 2 + ["TYPE(2) EF hand"]


def test_the_title_line_of_pir_is_not_residues(read):
    document = read("a.pir", f">P1;CRAB\nCRYSTALLIN\n{SECOND}*\n")
    assert records(document) == [("CRAB", "CRAB CRYSTALLIN", SECOND)]


@pytest.mark.parametrize("separator", "\t,; ")
def test_residues_in_the_next_cell_of_the_header(read, separator):
    assert records(read("a", f">p2{separator}{SECOND}\n")) == [("p2", "p2", SECOND)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (SECOND, "no FASTA record"),
        (">a\n>b\n", "2 FASTA headers but no residues"),
        (FASTA.replace("GSH", "G\0H"), "line 6 holds binary data"),
        (FASTA.encode() * 30 + FASTA.encode("utf-16"), "second encoding"),
        (FASTA.encode("utf-16")[:-1], "UTF-16-LE text is damaged"),
        (gzip.compress(FASTA.encode())[:-12], "cut off"),
        (gzip.compress(FASTA.encode())[:-8] + bytes(8), "gzip data is damaged"),
    ],
    ids=range(7),
)
def test_unreadable_files_give_their_name_and_the_cause(read, content, cause):
    with pytest.raises(InputError, match=rf"a\.fa: .*{cause}"):
        read("a.fa", content)
