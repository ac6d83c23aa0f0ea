import os
import shlex

import pytest

from tests.samples import CANON, FAMILIES, read_rows, run_vmm
from vmm_core.encodings.encode import encode
from vmm_core.encodings.sequence import Encoding
from vmm_core.evaluation.protocols import Protocol
from vmm_core.evaluation.scores import ScoreRequest
from vmm_core.evaluation.scoring import score
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.export.command import score_command
from vmm_core.export.csv_file import PLAIN, csv_text
from vmm_core.export.scores import summary_table
from vmm_core.formats.load import load

pytestmark = pytest.mark.skipif(os.name == "nt", reason="splits the line as a POSIX shell does")

PPM = ModelSpec("ppm-c", {"order": 3})
TUNED = ModelSpec("lz-ms", {"s": 1}, tune=True, grid={"m": (0, 3)})


def assert_reproduced(request, capsys):
    rows = []
    for line in score_command(request).splitlines():
        status, printed, _ = run_vmm(capsys, *shlex.split(line)[1:])
        assert status == 0
        rows += printed
    expected = read_rows(csv_text(summary_table(score(request).scores), PLAIN))
    assert sorted(map(str, rows)) == sorted(map(str, expected))


@pytest.mark.parametrize(
    "protocol",
    [Protocol(fraction=0.3), Protocol("segments", folds=3), Protocol("sequences", folds=2, seed=5)],
)
def test_the_line_reproduces_a_mixed_selection(protocol, capsys):
    documents = load([CANON, FAMILIES]).documents
    sequences = encode(documents, Encoding("interval", melody=True))
    chosen = (*sequences[1:3], *sequences[6:10], sequences[20])
    specs = (PPM, ModelSpec("pst", {"order": 2}), TUNED)
    assert_reproduced(ScoreRequest(chosen, specs, protocol, loaded=documents), capsys)


def test_the_line_carries_the_training_data_and_the_alphabet_of_all_loaded_files(tmp_path, capsys):
    for name, text in {"a b": "C G\nC F G\nG G", "c'd": "F C\nG C", "e": "Am Dm"}.items():
        (tmp_path / f"{name}.tokens").write_text(text)
    documents = load([tmp_path]).documents
    lines = encode(documents)
    request = ScoreRequest(
        (lines[0],), (PPM,), Protocol("train"), (lines[1], lines[4]), loaded=documents
    )
    assert_reproduced(request, capsys)


def test_a_folder_stands_for_its_files_while_it_holds_no_others(tmp_path, capsys):
    for number in range(12):
        (tmp_path / f"{number}.tokens").write_text("C G Am F " * (number + 2) + "\nC G")
    sequences = encode(load([tmp_path]).documents)
    request = ScoreRequest(tuple(sequences[1:]), (PPM,), Protocol("sequences", folds=3))
    assert shlex.split(score_command(request))[2:4] == [str(tmp_path), "--select"]
    assert_reproduced(request, capsys)
    (tmp_path / "later.tokens").write_text("E B E B")
    assert_reproduced(request, capsys)
