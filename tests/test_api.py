import os
import subprocess
import sys

import pytest

import vmm_core
from tests.samples import CANON, random_residues, run_vmm
from vmm_core import PPMC, InputError, LimitError, SettingError, read_sequences, tune_model


def python(script, **environment):
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, env=os.environ | environment
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_importing_brings_in_neither_qt_nor_numba():
    script = "import sys, vmm_core; print({'PySide6', 'numba', 'sklearn'} & set(sys.modules))"
    assert python(script) == "set()"


def test_each_algorithm_has_an_exported_class():
    for name in vmm_core.ALGORITHMS:
        assert type(vmm_core.make_model(name)).__name__ in vmm_core.__all__


def test_python_gives_the_numbers_of_the_command_line(capsys):
    _, rows, _ = run_vmm(capsys, "score", CANON, "-p", "order=3")
    sequences = read_sequences(CANON)
    assert [sequence.name for sequence in sequences] == [row["sequence"] for row in rows]
    for sequence, row in zip(sequences, rows, strict=True):
        half = len(sequence) // 2
        loss = PPMC(order=3).fit([sequence[:half]]).log_loss(sequence[half:])
        assert loss == pytest.approx(float(row["log_loss"]), rel=1e-9)


def test_a_named_file_that_cannot_be_read_raises(tmp_path):
    with pytest.raises(InputError, match=r"gone\.fa"):
        read_sequences(tmp_path / "gone.fa")


def test_tuning_keeps_the_settings_that_were_given():
    model = tune_model("ppm-c", [random_residues(500)], exclusion=False)
    assert (model.order, model.exclusion) == (1, False)


@pytest.mark.parametrize("order", [-1, 2.5, "many", True, float("nan")])
def test_a_bad_setting_is_refused_by_fit(order):
    with pytest.raises(SettingError, match="order must be a whole number"):
        PPMC(order=order).fit(["ab"])


def test_a_model_that_cannot_fit_is_refused(monkeypatch):
    monkeypatch.setattr("vmm_core.memory.available_memory", lambda: 50_000_000)
    with pytest.raises(LimitError, match=r"ppm-c on 9,000,001 symbols needs about .* GB"):
        PPMC(order=20).fit([bytes(9_000_000)])


def test_kernels_run_with_a_damaged_cache_or_none(tmp_path):
    (tmp_path / "doubling.py").write_text(
        "from vmm_core.models.jit import kernel\n@kernel\ndef twice(n):\n    return 2 * n\n"
    )
    script = "import doubling; print(doubling.twice(21))"
    cache = tmp_path / "cache"
    assert python(script, PYTHONPATH=str(tmp_path), VMM_CACHE=str(cache)) == "42"
    entries = list(cache.rglob("*.nb?"))
    assert entries
    for entry in entries:
        entry.write_bytes(entry.read_bytes()[:40])
    assert python(script, PYTHONPATH=str(tmp_path), VMM_CACHE=str(cache)) == "42"
    assert python(script, PYTHONPATH=str(tmp_path), VMM_CACHE=str(tmp_path / "doubling.py")) == "42"
