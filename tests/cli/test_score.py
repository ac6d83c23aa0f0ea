import math
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from tests.samples import CANON, random_residues, read_rows, run_vmm, write_fasta
from vmm_core import ALGORITHMS

MAIN = [sys.executable, "-c", "import sys, vmm_core.cli.main as m; sys.exit(m.main())"]


@pytest.fixture
def fasta(tmp_path):
    return write_fasta(tmp_path / "two.fa", random_residues(80), random_residues(61, seed=1))


def test_all_algorithms_score_each_sequence(fasta, capsys):
    status, rows, _ = run_vmm(capsys, "score", fasta, "--algorithm", "all", "--param", "order=4")
    assert status == 0
    assert [row["algorithm"] for row in rows] == [*ALGORITHMS, *ALGORITHMS]
    assert [(row["length"], row["scored"]) for row in rows[:: len(ALGORITHMS)]] == [
        ("80", "40"),
        ("61", "31"),
    ]
    assert "order=4" in rows[ALGORITHMS.index("pst")]["parameters"]


def test_per_symbol_values_agree_with_the_summary_and_the_text(tmp_path, capsys):
    out = tmp_path / "symbols.csv"
    _, (summary,), _ = run_vmm(capsys, "score", CANON, "--select", "2", "--symbols", out)
    _, (encoded,), _ = run_vmm(capsys, "encode", CANON, "--select", summary["sequence"])
    rows = read_rows(out.read_text("utf-8"))
    half = int(summary["length"]) // 2
    assert [int(row["position"]) for row in rows] == list(range(half + 1, len(encoded["text"]) + 1))
    assert "".join(row["symbol"] for row in rows) == encoded["text"][half:]
    losses = np.array([float(row["log_loss"]) for row in rows])
    assert losses.mean() == pytest.approx(float(summary["log_loss"]))
    np.testing.assert_allclose([float(row["probability"]) for row in rows], 2**-losses, rtol=1e-8)
    assert rows[-1]["note"] == encoded["notes"]
    assert all(0 < float(row["entropy"]) <= math.log2(12) for row in rows)


def test_tuning_reports_its_choice(fasta, tmp_path, capsys):
    out = tmp_path / "tuning.csv"
    words = ["--select", "p1", "--tune", "--grid", "order=0,2,4", "--tuning", out]
    _, (row,), _ = run_vmm(capsys, "score", fasta, *words)
    tried = read_rows(out.read_text())
    assert len(tried) == 3
    best = min(tried, key=lambda line: float(line["median"]))
    assert (best["parameters"], best["chosen"]) == (row["parameters"], "1")


def test_tokens_with_an_alphabet_of_thousands(tmp_path, capsys):
    path = tmp_path / "words.txt"
    path.write_text(" ".join([f"w{n}" for n in range(3000)] * 2))
    status, rows, _ = run_vmm(capsys, "score", path, "--format", "tokens", "-a", "all")
    assert (status, len(rows)) == (0, len(ALGORITHMS))
    assert float(rows[0]["uniform"]) == pytest.approx(math.log2(3000))
    assert float(rows[ALGORITHMS.index("ppm-c")]["log_loss"]) < 1.1


def test_a_bad_file_in_a_folder_stops_nothing_and_the_counts_add_up(fasta, capsys):
    write_fasta(fasta.with_name("short.fa"), "M")
    fasta.with_name("broken.mid").write_bytes(b"not music")
    status, rows, said = run_vmm(capsys, "score", fasta.parent)
    assert (status, len(rows)) == (0, 2)
    assert "3 found, 2 read, 1 skipped" in said and "broken.mid" in said
    assert (
        "3 found, 2 scored, 1 skipped" in said and "short.fa: p1: skipped: It is too short" in said
    )


def test_a_bad_file_that_was_named_fails_after_the_others_are_scored(fasta, capsys):
    status, rows, said = run_vmm(capsys, "score", "gone.fa", fasta)
    assert (status, len(rows)) == (2, 2)
    assert "gone.fa" in said


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-a ppm", "no algorithm 'ppm'"),
        ("-p order=-1", "order must be a whole number"),
        ("-p order", "KEY=VALUE"),
        ("-p depth=3", "no setting 'depth'"),
        ("-a lz78,pst -p depth=3", "None of lz78, pst"),
        ("-p pst.order=3", "does not name"),
        ("-a pst -p gamma=0.1", "gamma"),
        ("-a lz78 --adaptive", "cannot keep learning"),
        ("--grid order=1,2", "add --tune"),
        ("--fraction 1", "between 0 and 1"),
        ("--protocol segments --folds 200", "too short"),
        ("--protocol none", "adaptive"),
        ("--protocol half --train {fasta}", "no meaning"),
        ("--train {canon}", "same kind"),
        ("--select 9", "matches no sequence"),
        ("--jobs 0", "from 1 up"),
        ("--symbols {fasta}", "one of the input files"),
        ("--model {fasta}", "not a VMM Workbench model"),
    ],
)
def test_wrong_input_gets_status_2_and_a_message(words, message, fasta, capsys):
    words = [word.format(fasta=fasta, canon=CANON) for word in words.split()]
    status, rows, said = run_vmm(capsys, "score", fasta, *words)
    assert (status, rows) == (2, [])
    assert message in said


def test_a_saved_model_gives_the_numbers_of_training_directly(tmp_path, capsys):
    source, model = shutil.copy(CANON, tmp_path), tmp_path / "canon.vmmm"
    how = ["--encoding", "pitch", "-a", "ppm-c", "--tune"]
    _, direct, said = run_vmm(capsys, "score", CANON, "--train", source, *how)
    assert run_vmm(capsys, "train", source, "--out", model, *how)[0] == 0
    os.remove(source)
    assert run_vmm(capsys, "score", CANON, "--model", model)[1] == direct
    assert len(direct) == 4 and "4 found, 4 scored" in said


def test_symbols_that_a_saved_model_never_met_are_counted(tmp_path, capsys):
    (tmp_path / "old.txt").write_text("C G C G")
    (tmp_path / "new.txt").write_text("Am C G")
    model = tmp_path / "chords.vmmm"
    run_vmm(capsys, "train", tmp_path / "old.txt", "--format", "tokens", "--out", model)
    _, (row,), said = run_vmm(capsys, "score", tmp_path / "new.txt", "--model", model)
    assert (row["length"], row["scored"]) == ("3", "2")
    assert "not scored: 1" in said


def test_the_settings_are_listed(capsys):
    _, rows, _ = run_vmm(capsys, "algorithms")
    grids = {(row["algorithm"], row["setting"]): row["prediction_grid"] for row in rows}
    assert grids["bi-ctw", "order"] == "8 16 32 64"


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar(fasta):
    import pty
    import termios

    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    done = subprocess.run([*MAIN, "score", fasta], stdout=subprocess.PIPE, stderr=theirs, text=True)
    assert b"%|" in os.read(ours, 4096)
    assert len(read_rows(done.stdout)) == 2


@pytest.mark.skipif(sys.platform != "linux", reason="caps the address space")
def test_a_model_too_large_for_a_memory_cap_is_refused(tmp_path):
    import resource

    path = tmp_path / "large.bin"
    path.write_bytes(np.random.default_rng(0).bytes(20_000_000))
    done = subprocess.run(
        [*MAIN, "score", path, "--format", "bytes", "-a", "bi-ctw", "--fraction", "0.99"],
        capture_output=True,
        text=True,
        timeout=120,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (1_500_000_000,) * 2),
    )
    assert done.returncode == 2
    assert "GB of memory" in done.stderr and "Traceback" not in done.stderr
