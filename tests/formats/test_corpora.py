import csv

import pytest

from vmm_core.encodings.encode import encode
from vmm_core.formats.load import load, read_file

RECORDS = {
    "dialects/comments_aster_blast.pro": 1,
    "dialects/comments_aster_pearson.pro": 1,
    "dialects/crlf_rose.pro": 1,
    "dialects/hhsuite_query.a3m": 59,
    "dialects/lowercase_masked_protein_lib.fa": 12,
    "dialects/ncbi_ctrlA_seqs.fasta": 2,
    "dialects/ncbi_nr_300.faa": 300,
    "dialects/pdb_seqres.txt": 41,
    "dialects/pfam_PF00104_aligned.fasta.gz": 283,
    "dialects/star_Rv3829c.fasta": 1,
    "dialects/uniprot_multi_ex.fasta": 8,
    "repeats/titin_human.fa": 1,
    "scop/RDDtest.fasta": 380,
    "scop/RDDtrain.fasta": 311,
    "scop/astral_20.fa": 7943,
    "scop/scop175_95.fa": 13451,
}


def test_midi_files_give_the_expected_counts(corpora):
    with open(corpora / "midi" / "expected.tsv", encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert rows
    for row in rows:
        sequences = encode(load([corpora / "midi" / row["file"]]).documents)
        assert row == {
            "file": row["file"],
            "sequences": str(len(sequences)),
            "notes": str(sum(len(sequence.notes) for sequence in sequences)),
            "symbols": row["symbols"] and str(sum(map(len, sequences))),
        }


@pytest.mark.parametrize("name", RECORDS)
def test_protein_files_lose_nothing(corpora, name):
    document = read_file(corpora / "protein" / name)
    assert (document.kind, len(document.parts), document.skipped) == ("fasta", RECORDS[name], 0)
    assert not any("residues" in notice.message for notice in document.notices)
    if "comments" in name:
        assert len(document.parts[0].residues) == 107


def test_the_calgary_corpus_loads_as_bytes(corpora):
    loaded = load([corpora / "calgary"])
    assert len(loaded.documents) == 18
    for document in loaded.documents:
        assert document.parts[0].data == (corpora / "calgary" / document.name).read_bytes()
