import os
import subprocess
import sys

import pytest

from vmm_core import OutputError
from vmm_core.errors import Cancelled
from vmm_core.files import atomic_write, check_writable


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "results.csv"
    path.write_text("old")
    return path


def test_a_cancel_leaves_the_old_file_and_nothing_else(old):
    with pytest.raises(Cancelled), atomic_write(old) as stream:
        stream.write(b"new")
        raise Cancelled
    assert old.read_text() == "old"
    assert list(old.parent.iterdir()) == [old]


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(OutputError, match=r"a\.csv: its folder does not exist"):
        atomic_write(tmp_path / "gone" / "a.csv").__enter__()


def test_an_input_is_never_the_output(old):
    with pytest.raises(OutputError, match="one of the input files"):
        check_writable(old, [old.parent / "." / old.name])


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX links and modes")
def test_links_and_permissions_survive(old):
    old.chmod(0o640)
    link = old.with_name("link.csv")
    link.symlink_to(old)
    with atomic_write(link) as stream:
        stream.write(b"new")
    assert link.is_symlink()
    assert (old.read_text(), old.stat().st_mode & 0o777) == ("new", 0o640)


WRITE_AFTER = """
import os, resource, signal, sys
from vmm_core.export.csv_file import Table, write_csv
os.chdir(sys.argv[1])
{obstacle}
try:
    write_csv(Table(["n"], ([n] for n in range(100_000))), "results.csv")
except OSError as error:
    print(type(error).__name__, error)
"""
NO_ROOM = (
    "signal.signal(signal.SIGXFSZ, signal.SIG_IGN); "
    "resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))"
)
READ_ONLY = "os.chmod('results.csv', 0o666); os.chmod('.', 0o555); os.getuid() or os.setuid(65534)"


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX limits")
@pytest.mark.parametrize(
    ("obstacle", "cause"), [(NO_ROOM, "file too large"), (READ_ONLY, "permission denied")]
)
def test_no_room_or_no_permission_leaves_the_old_file_whole(old, obstacle, cause):
    script = WRITE_AFTER.format(obstacle=obstacle)
    done = subprocess.run(
        [sys.executable, "-c", script, old.parent], capture_output=True, text=True
    )
    old.parent.chmod(0o755)
    assert (done.stdout, done.stderr) == (f"OutputError Cannot write results.csv: {cause}.\n", "")
    assert old.read_text() == "old"
    assert list(old.parent.iterdir()) == [old]
