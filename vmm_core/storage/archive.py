"""The container of every stored file: a zip of a JSON manifest and raw arrays, with no pickle."""

import itertools
import json
import lzma
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from vmm_core.errors import InputError, LimitError
from vmm_core.files import PathLike, atomic_write
from vmm_core.memory import require_memory
from vmm_core.progress import Progress, check_cancelled

Json: TypeAlias = Any
Scalar = TypeVar("Scalar", bound=np.generic)

_PRODUCT = "vmm-workbench"
_MANIFEST = "manifest.json"
_ARRAYS = "arrays.bin"
_BLOCK = 1 << 20
_PIECES = 20_000
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    RuntimeError,
    LookupError,
    TypeError,
    ValueError,
    AttributeError,
    ArithmeticError,
)


class Format(NamedTuple):
    """A kind of stored file, and the newest version of it that this release reads and writes."""

    name: str
    version: int


class ArchiveWriter:
    """Collects arrays, and then writes them with the manifest that refers to them."""

    def __init__(self) -> None:
        self._data: list[NDArray[np.uint8]] = []
        self._size = 0

    def add(self, array: NDArray[Any] | None) -> Json:
        """The reference that stands for `array` in the manifest. None stands for itself."""
        if array is None:
            return None
        check_cancelled()
        stored = np.ascontiguousarray(array, array.dtype.newbyteorder("<"))
        reference = [stored.dtype.name, self._size, list(array.shape)]
        self._data.append(stored.reshape(-1).view(np.uint8))
        self._size += stored.nbytes
        return reference

    def write(
        self, path: PathLike, form: Format, content: Json, progress: Progress | None = None
    ) -> None:
        progress = progress or Progress()
        progress.expect(self._size, "Saving")
        manifest = {"product": _PRODUCT, "format": form.name, "version": form.version, **content}
        # Unlike `dumps`, `iterencode` lets the window's thread run meanwhile.
        pieces = json.JSONEncoder(separators=(",", ":")).iterencode(manifest)
        with (
            atomic_write(path) as stream,
            zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        ):
            with archive.open(_MANIFEST, "w", force_zip64=True) as member:
                while batch := "".join(itertools.islice(pieces, _PIECES)):
                    member.write(batch.encode())
                    progress.check()
            with archive.open(_ARRAYS, "w", force_zip64=True) as member:
                for data in self._data:
                    for start in range(0, len(data), _BLOCK):
                        progress.advance(member.write(data[start : start + _BLOCK].data))


class ArchiveReader:
    def __init__(self, content: Json, data: bytearray) -> None:
        self.content = content
        self._data = data

    def array(
        self, reference: Json, kind: type[Scalar], length: int | None = None
    ) -> NDArray[Scalar]:
        """A fresh copy of a stored array, which must have this type and, if given, this length."""
        check_cancelled()
        name, offset, shape = reference
        dtype = np.dtype(kind)
        expect(name == dtype.name and min(shape) >= 0 and length in (None, shape[0]))
        stored = np.frombuffer(self._data, dtype.newbyteorder("<"), int(np.prod(shape)), offset)
        return stored.astype(kind).reshape(shape)

    def optional(
        self, reference: Json, kind: type[Scalar], length: int | None = None
    ) -> NDArray[Scalar] | None:
        return None if reference is None else self.array(reference, kind, length)


def expect(condition: object) -> None:
    """Inside `read_archive`, report the file as damaged unless `condition` holds."""
    if not condition:
        raise ValueError("its contents contradict each other")


def text(value: Json) -> str:
    expect(isinstance(value, str))
    return str(value)


def whole(value: Json, low: int = 0, high: float = float("inf")) -> int:
    expect(type(value) is int and low <= value <= high)
    return int(value)


@contextmanager
def read_archive(
    path: PathLike, *forms: Format, progress: Progress | None = None
) -> Iterator[ArchiveReader]:
    """Open a file of one of `forms`. Whatever the block cannot make sense of counts as damage."""
    name, wanted = os.fspath(path), " or ".join(form.name for form in forms)
    try:
        stream = open(path, "rb")  # noqa: SIM115 - closed below, where errors mean damage
    except OSError as error:
        raise InputError(f"{name}: cannot be opened: {error.strerror}.") from error
    try:
        with stream:
            if stream.read(2) != b"PK":
                raise InputError(f"{name}: this is not a VMM Workbench {wanted} file.")
            with zipfile.ZipFile(stream) as archive:
                content = _read_manifest(archive, name, forms, wanted)
                data = _read_member(archive, _ARRAYS, name, 3, progress or Progress())
        yield ArchiveReader(content, data)
    except (InputError, LimitError):
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{name}: the {wanted} file is damaged or cut off, and cannot be opened."
        ) from error


def _read_manifest(
    archive: zipfile.ZipFile, name: str, forms: tuple[Format, ...], wanted: str
) -> Json:
    content: Json = {}
    if _MANIFEST in archive.namelist():
        # The hook is Python code, so that other threads get a turn during a long parse.
        data = _read_member(archive, _MANIFEST, name, 12, Progress())
        content = json.loads(data, object_hook=lambda entry: entry)
    if content.get("product") != _PRODUCT:
        raise InputError(f"{name}: this is not a VMM Workbench {wanted} file.")
    newest = dict(forms).get(content["format"])
    if newest is None:
        raise InputError(f"{name}: this is a {content['format']} file, not a {wanted} file.")
    if whole(content["version"], 1) > newest:
        raise InputError(
            f"{name}: this file comes from a newer VMM Workbench (format version "
            f"{content['version']}; this release reads up to {newest}). Upgrade to open it."
        )
    return content


def _read_member(
    archive: zipfile.ZipFile, member: str, name: str, growth: int, progress: Progress
) -> bytearray:
    """`growth` is about how many bytes of memory each byte takes once it is decoded."""
    size = archive.getinfo(member).file_size
    require_memory(growth * size, f"Opening {name}")
    progress.expect(size, "Opening")
    data = bytearray()
    with archive.open(member) as stream:
        while block := stream.read(_BLOCK):
            data += block
            progress.advance(len(block))
    return data
