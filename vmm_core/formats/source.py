"""A file's content, unzipped and within the limits."""

import io
import os
import stat
import zlib

from vmm_core.errors import InputError, LimitError
from vmm_core.files import PathLike
from vmm_core.formats import limits
from vmm_core.formats.report import Report, counted
from vmm_core.progress import check_cancelled

_GZIP = b"\x1f\x8b"
_GZIP_LAYERS = 3
_GZIP_MEMBERS = 100_000
_BLOCK = 1 << 20
_ZIPPED_BLOCK = 1 << 13  # Deflate expands at most 1032 times, so one block gives under 9 MB.


def read_content(path: PathLike, report: Report) -> bytes:
    """The bytes of a file or a pipe. Raises `InputError` if there are none."""
    data = _read(path)
    for _ in range(_GZIP_LAYERS):
        if data.startswith(_GZIP):
            data = _unzipped(data, report)
    if data.startswith(_GZIP):
        raise InputError(f"it is zipped more than {_GZIP_LAYERS} times over")
    if not data:
        raise InputError("it is empty")
    return data


def _read(path: PathLike) -> bytes:
    if "\0" in os.fspath(path):
        raise FileNotFoundError
    status = os.stat(path)
    if stat.S_ISDIR(status.st_mode):
        raise InputError("it is a folder, not a file")
    if not (stat.S_ISREG(status.st_mode) or stat.S_ISFIFO(status.st_mode)):
        raise InputError("it is a device or a socket, not a file")
    _check_size(status.st_size, "it is")
    content = io.BytesIO()
    with open(path, "rb", opener=_open_at_once) as stream:
        while block := stream.read(_BLOCK):
            content.write(block)
            _check_size(content.tell(), "it is")
    return content.getvalue()


def _open_at_once(path: str, flags: int) -> int:
    """Open without waiting for ever on a pipe that nothing writes to."""
    no_wait = getattr(os, "O_NONBLOCK", 0)
    descriptor = os.open(path, flags | no_wait)
    if no_wait:
        os.set_blocking(descriptor, True)
    return descriptor


def _unzipped(data: bytes, report: Report) -> bytes:
    content = io.BytesIO()
    at = members = 0
    while data.startswith(_GZIP, at):
        members += 1
        limits.check_count(members, _GZIP_MEMBERS, "gzip members")
        at = _unzip_member(data, at, content)
    if rest := data[at:].strip(b"\0"):
        report.add("skipped", f"{counted(len(rest), 'byte')} after the end of the gzip data")
    return content.getvalue()


def _unzip_member(data: bytes, at: int, content: io.BytesIO) -> int:
    """Append the gzip member that starts at `at`, and return where it ends."""
    member = zlib.decompressobj(wbits=zlib.MAX_WBITS | 16)
    while not member.eof:
        block = data[at : at + _ZIPPED_BLOCK]
        if not block:
            raise InputError(
                f"its gzip data is cut off after {counted(len(data), 'byte')}, "
                "so copy or download it again"
            )
        at += len(block)
        try:
            content.write(member.decompress(block))
        except zlib.error:
            raise InputError(f"its gzip data is damaged at or before byte {at:,}") from None
        _check_size(content.tell(), "once unzipped it is")
    return at - len(member.unused_data)


def _check_size(size: int, subject: str) -> None:
    check_cancelled()
    if size > limits.MAX_FILE_BYTES:
        raise LimitError(
            f"{subject} larger than the limit of {limits.MAX_FILE_BYTES // limits.MEGABYTE} MB"
        )
