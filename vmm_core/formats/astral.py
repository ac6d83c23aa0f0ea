"""Downloading an ASTRAL set of SCOPe domains into the user's cache."""

import http.client
import os
import queue
import threading
import urllib.error
import urllib.request
from collections.abc import Generator, Iterator
from contextlib import closing
from pathlib import Path
from typing import BinaryIO

import platformdirs

from vmm_core.errors import InputError, OutputError
from vmm_core.files import atomic_write
from vmm_core.progress import Progress

SITE = "https://scop.berkeley.edu/downloads/scopeseq-2.08"
IDENTITIES = (40, 95)
"""The sets on offer, by the most identity in percent between two of their sequences."""

_TIMEOUT = 30
_LARGEST = 200 << 20
_CHUNK = 1 << 16


class _Broken(Exception):
    """The download failed. The message says how, as a clause."""


def file_name(identity: int) -> str:
    return f"astral-scopedom-seqres-gd-sel-gs-bib-{identity}-2.08.fa"


def cache_root() -> Path:
    return Path(os.environ.get("VMM_CACHE") or platformdirs.user_cache_dir("vmm-workbench", False))


def cached_path(identity: int) -> Path:
    """Where the set is kept. A file there is always whole."""
    return cache_root() / "astral" / file_name(identity)


def download(identity: int, progress: Progress | None = None) -> Path:
    """The cached set, fetched first if need be. A failure or a cancel leaves no file behind."""
    target, address = cached_path(identity), f"{SITE}/{file_name(identity)}"
    if target.is_file():
        return target
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(target) as stream:
            _copy(address, stream, progress or Progress())
    except (_Broken, OSError) as error:
        cause = str(error).rstrip(".")
        kind = InputError if isinstance(error, _Broken) else OutputError
        raise kind(
            f"ASTRAL {identity} could not be downloaded: {cause}. To get it by hand, save "
            f"{address} with a web browser, and open that file."
        ) from error
    return target


def _copy(address: str, stream: BinaryIO, progress: Progress) -> None:
    progress.advance(0, "Connecting")
    received, announced, last = 0, 0, b""
    with closing(_listen(address, progress)) as pieces:
        for piece in pieces:
            if isinstance(piece, int):
                announced = piece
                progress.expect(announced)
                continue
            if not received and not piece.startswith(b">"):
                raise _Broken("the server sent something other than FASTA")
            received, last = received + len(piece), piece
            if received > _LARGEST:
                raise _Broken("the server sent far more than the set holds")
            stream.write(piece)
            progress.advance(len(piece), f"Downloading ASTRAL, {received / 1e6:.1f} MB")
    # Where no length was announced, a cut nearly always falls within a line.
    whole = received == announced if announced else last.endswith(b"\n")
    if not whole:
        raise _Broken(f"the connection was cut after {received:,} bytes")


def _listen(address: str, progress: Progress) -> Generator[int | bytes, None, None]:
    """What `_fetch` yields. It runs on a thread of its own, so a silent server delays no cancel."""
    inbox: queue.SimpleQueue[int | bytes | Exception | None] = queue.SimpleQueue()
    abandoned = threading.Event()

    def relay() -> None:
        try:
            for piece in _fetch(address):
                if abandoned.is_set():
                    break
                inbox.put(piece)
        except Exception as error:
            inbox.put(error)
        inbox.put(None)

    threading.Thread(target=relay, name="ASTRAL download", daemon=True).start()
    try:
        while True:
            progress.check()
            try:
                message = inbox.get(timeout=0.05)
            except queue.Empty:
                continue
            if message is None:
                return
            if isinstance(message, Exception):
                raise message
            yield message
    finally:
        abandoned.set()


def _fetch(address: str) -> Iterator[int | bytes]:
    """The announced length, or 0, and then the body in pieces."""
    request = urllib.request.Request(address, headers={"User-Agent": "vmm-workbench"})
    try:
        with urllib.request.urlopen(request, timeout=_TIMEOUT) as response:
            yield response.length or 0
            while piece := response.read1(_CHUNK):
                yield piece
    except urllib.error.HTTPError as error:
        error.close()
        raise _Broken(f"the server answered {error.code} {error.reason}") from error
    except urllib.error.URLError as error:
        raise _Broken(f"the server cannot be reached ({error.reason})") from error
    except TimeoutError as error:
        raise _Broken("the server stopped answering") from error
    except (OSError, http.client.HTTPException) as error:
        raise _Broken("the connection was cut") from error
