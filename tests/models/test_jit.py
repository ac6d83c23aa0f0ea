"""Deferred compiling and the disk cache, seen from fresh processes."""

import os
import subprocess
import sys

import numpy as np
import pytest

from vmm_core.errors import Cancelled
from vmm_core.models.jit import lean_kernel, routine, step
from vmm_core.progress import Progress, cancel_flag

HELPER = """
from vmm_core.models.jit import step

@step
def scale(number):
    return number * {factor}
"""
MAIN = """
from helper import scale
from vmm_core.models.jit import lean_kernel

@lean_kernel
def answer(number):
    return scale(number) + 1

print(answer(20), "cached" if answer._dispatcher.stats.cache_hits else "compiled")
"""


@step
def _double(number):
    return 2 * number


@routine
def _next(number):
    return number + 1


@lean_kernel
def _fill(out, cancel):
    for at in range(len(out)):
        if cancel[0]:
            return
        out[at] = _next(_double(at))


@pytest.fixture
def run(tmp_path):
    """Run a script whose kernel calls a step from another file."""

    def run(factor=2, cache="cache"):
        (tmp_path / "helper.py").write_text(HELPER.format(factor=factor))
        variables = os.environ | {"VMM_CACHE": str(tmp_path / cache)}
        command = [sys.executable, "-B", str(tmp_path / "main.py")]
        return subprocess.check_output(command, env=variables, text=True).strip()

    (tmp_path / "main.py").write_text(MAIN)
    return run


def test_a_kernel_calls_steps_and_routines():
    out = np.zeros(3, int)
    _fill(out, cancel_flag())
    assert out.tolist() == [1, 3, 5]


def test_a_kernel_that_returned_early_raises():
    out, progress = np.zeros(3, int), Progress()
    progress.cancel()
    with progress.watching(), pytest.raises(Cancelled):
        _fill(out, cancel_flag())
    assert not out.any()


def test_reading_every_algorithms_settings_leaves_numba_unimported():
    script = (
        "import sys, vmm_core as vmm;"
        "[vmm.make_model(name).get_params() for name in vmm.ALGORITHMS];"
        "print('numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


def test_the_cache_serves_until_a_callee_changes(run, tmp_path):
    assert [run(), run(), run(factor=3)] == ["41 compiled", "41 cached", "61 compiled"]
    assert {path.name for path in tmp_path.iterdir()} == {"cache", "helper.py", "main.py"}


def test_a_damaged_cache_is_replaced(run, tmp_path):
    run()
    entries = list((tmp_path / "cache").rglob("*.nb?"))
    assert entries
    for entry in entries:
        entry.write_bytes(entry.read_bytes()[:40])
    assert [run(), run()] == ["41 compiled", "41 cached"]


def test_kernels_run_with_nowhere_to_cache_them(run):
    assert run(cache="main.py/not a folder") == "41 compiled"
