import threading

import pytest

from tests.formats.loopback import BODY, serve
from vmm_core.errors import Cancelled, InputError, OutputError
from vmm_core.formats import astral
from vmm_core.progress import Progress

server = pytest.fixture(serve, name="server")


def files(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


@pytest.mark.parametrize("length", [len(BODY), None])
def test_a_set_is_fetched_once(server, length):
    server.length, progress = length, Progress()
    assert astral.download(95, progress).read_bytes() == BODY
    assert progress.done == len(BODY)
    assert astral.download(95) == astral.cached_path(95)
    assert server.requests == ["/astral-scopedom-seqres-gd-sel-gs-bib-95-2.08.fa"]


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ({"status": 404}, "answered 404"),
        ({"body": BODY[:3200]}, "cut after 3,200 bytes"),
        ({"body": BODY[:3203], "length": None}, "cut after"),
        ({"body": b"", "length": None}, "cut after 0"),
        ({"body": b"<html>Please sign in</html>\n", "length": None}, "other than FASTA"),
    ],
)
def test_a_failure_leaves_nothing_and_says_how_to_get_the_file(server, tmp_path, answer, cause):
    vars(server).update(answer)
    with pytest.raises(InputError, match=f"{cause}.*by hand.*{astral.file_name(40)}"):
        astral.download(40)
    assert not files(tmp_path)


def test_a_silent_server_can_be_cancelled_and_times_out(server, tmp_path, monkeypatch):
    server.body, progress = BODY[:100], Progress()
    server.may_close.clear()
    threading.Timer(0.1, progress.cancel).start()
    with pytest.raises(Cancelled):
        astral.download(40, progress)
    monkeypatch.setattr(astral, "_TIMEOUT", 0.1)
    with pytest.raises(InputError, match="stopped answering"):
        astral.download(40)
    assert not files(tmp_path)


def test_a_cache_that_cannot_be_written_is_reported(server, tmp_path):
    (tmp_path / "astral").write_text("in the way")
    with pytest.raises(OutputError, match="by hand"):
        astral.download(40)
