import gzip
import subprocess
import sys

import pytest

from tests.formats.samples import FASTA, SCALE_TRACK, TOKENS, midi
from vmm_core.errors import LimitError
from vmm_core.formats import limits
from vmm_core.formats.load import load

UNDER_A_CAP = """
import resource, sys, psutil
from vmm_core.formats.load import load
cap = psutil.Process().memory_info().vms + int(sys.argv[1]) * 10**6
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
loaded = load(sys.argv[2:])
print(len(loaded.documents), *(failure.message for failure in loaded.failures), sep="\\n")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="caps the address space")
@pytest.mark.parametrize(
    ("megabytes", "cause"), [(700, "once unzipped it is larger than the limit"), (60, "memory")]
)
def test_oversized_input_is_refused_under_a_cap_on_memory_and_time(save, megabytes, cause):
    huge = save("huge.fa", FASTA)
    with open(huge, "r+b") as sparse:
        sparse.truncate(10**10)
    bomb = save("bomb.fa.gz", gzip.compress(b"A" * 10**7) * 1000)
    command = [sys.executable, "-c", UNDER_A_CAP, str(megabytes), huge, bomb, save("a.fa", FASTA)]
    result = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True)
    read, first, second = result.stdout.splitlines()
    assert read == "1"
    assert "huge.fa: it is larger than the limit of 250 MB" in first
    assert "bomb.fa.gz" in second and cause in second


@pytest.mark.parametrize(
    ("limit", "name", "content", "things"),
    [
        ("MAX_NOTES", "a.mid", midi(SCALE_TRACK), "notes"),
        ("MAX_EVENTS", "a.mid", midi("00 b0 07 40" * 5000), "MIDI events"),
        ("MAX_SEQUENCES", "a.fa", FASTA, "records"),
        ("MAX_SEQUENCES", "a.tok", TOKENS, "lines"),
        ("MAX_LINES", "a.fa", FASTA, "lines"),
    ],
    ids=range(5),
)
def test_counts_are_limited(read, monkeypatch, limit, name, content, things):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(LimitError, match=f"{name}: .*limit of 1 {things}"):
        read(name, content)


def test_each_kind_has_its_own_size(read, monkeypatch):
    monkeypatch.setitem(limits.MAX_BYTES, "midi", 10)
    with pytest.raises(LimitError, match="limit for midi files"):
        read("a.mid", midi(SCALE_TRACK))
    assert read("a.mid", midi(SCALE_TRACK), "bytes").kind == "bytes"


def test_a_folder_of_too_many_files_is_refused(save, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILES", 1)
    save("a.fa", FASTA)
    save("b.fa", FASTA)
    (failure,) = load([tmp_path]).failures
    assert "limit of 1 files" in failure.message
