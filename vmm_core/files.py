"""Writing files so that a failure or a cancel leaves the old one whole."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeAlias

from vmm_core.errors import OutputError, VMMError

PathLike: TypeAlias = str | os.PathLike[str]


@contextmanager
def atomic_write(path: PathLike) -> Iterator[BinaryIO]:
    """Yield a temporary file beside `path`, which replaces it if the block ends without error."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A pipe or a device, such as /dev/stdout, must be written to and never replaced.
            with open(path, "wb") as stream:
                yield stream
        else:
            with _replacing(Path(os.path.realpath(path))) as temporary:
                yield temporary
    except VMMError:
        raise
    except OSError as error:
        raise OutputError(f"Cannot write {os.fspath(path)}: {_cause(error)}.") from error


def check_writable(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Refuse, before long work, a path that cannot be written or that is one of the inputs."""
    target = Path(os.path.realpath(path))
    if target.is_dir():
        cause = "it is a folder"
    elif any(os.path.realpath(source) == str(target) for source in inputs):
        cause = "it is one of the input files"
    elif os.path.exists(path) and not target.is_file():
        return
    elif not target.parent.is_dir():
        cause = "its folder does not exist"
    elif not os.access(target.parent, os.W_OK):
        cause = "its folder is read-only"
    else:
        return
    raise OutputError(f"Cannot write {os.fspath(path)}: {cause}.")


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(0, "The file is read-only")
    temporary = target.with_name(f".vmm-{secrets.token_hex(6)}.tmp")
    try:
        with open(temporary, "xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(OSError):
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    finally:
        with suppress(OSError):
            temporary.unlink()


def _cause(error: OSError) -> str:
    if isinstance(error, FileNotFoundError):
        return "its folder does not exist"
    text = error.strerror or str(error)
    return text[:1].lower() + text[1:]
