"""Small inputs that several test modules share."""

import csv
import io
from importlib.resources import files
from pathlib import Path

import numpy as np

from vmm_core.cli.main import main
from vmm_core.encodings.encode import encode
from vmm_core.formats.document import Document, Record

EXAMPLES = files("vmm_resources") / "examples"
CANON = str(EXAMPLES / "pachelbel_canon.mid")
FAMILIES = str(EXAMPLES / "simulated_families.fasta")
STORED = Path(__file__).parent / "storage" / "fixtures"


def random_residues(length, seed=0, letters="ACDEFGHIKL"):
    return "".join(np.random.default_rng(seed).choice(list(letters), length))


def proteins(*residues):
    records = tuple(Record(f"p{i}", f"p{i}", text) for i, text in enumerate(residues, 1))
    return tuple(encode([Document("made.fa", "fasta", records)]))


def write_fasta(path, *residues):
    path.write_text("".join(f">p{i}\n{text}\n" for i, text in enumerate(residues, 1)))
    return path


def read_rows(text, **options):
    return list(csv.DictReader(io.StringIO(text, newline=""), **options))


def run_vmm(capsys, *words):
    """The exit status, the rows of standard output, and standard error."""
    try:
        status = main([str(word) for word in words])
    except SystemExit as stop:
        status = stop.code
    out, err = capsys.readouterr()
    return status, read_rows(out), err
