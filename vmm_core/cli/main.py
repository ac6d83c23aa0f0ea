"""The entry point of `vmm`."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence

from vmm_core import __version__
from vmm_core.cli import algorithms, classify, encode, score, train
from vmm_core.cli.terminal import WRONG_INPUT, say
from vmm_core.errors import Cancelled, VMMError

_INTERRUPTED = 130
_BROKEN_PIPE = 141
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
"""At Python's usual 700, the garbage collector takes a tenth of the time of compiling."""


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    args = _parser().parse_args(argv)
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        status: int = args.run(args)
        sys.stdout.flush()
    except VMMError as error:
        say(f"error: {error}")
        return WRONG_INPUT
    except MemoryError:
        say("error: There is not enough memory. Use less data, a lower order or fewer --jobs.")
        return WRONG_INPUT
    except (KeyboardInterrupt, Cancelled):
        say("Cancelled.")
        return _INTERRUPTED
    except BrokenPipeError:
        _drop_output()
        return _BROKEN_PIPE
    except OSError as error:
        say(f"error: {error.filename or 'Cannot write the results'}: {error.strerror}.")
        _drop_output()
        return WRONG_INPUT
    finally:
        gc.set_threshold(*usual)
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="vmm",
        description="Variable-order Markov models of music, proteins and text. "
        "Results go to standard output as CSV.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND", dest="command")
    for command in (score, classify, train, encode, algorithms):
        command.add_parser(subparsers)
        subparsers.choices[command.__name__.rpartition(".")[2]].set_defaults(run=command.run)
    return parser


def _drop_output() -> None:
    """Python flushes standard output once more as it exits, which would fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
