"""Messages and the progress bar, both on standard error."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

from vmm_core.progress import Progress

WRONG_INPUT: Final = 2

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def say(message: str) -> None:
    """Print one line. Control characters from a user's file would drive the terminal."""
    print("vmm:", _CONTROL.sub(" ", message), file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A `Progress` that is drawn on a terminal, and is cancelled if the block is interrupted."""
    with _drawn() as progress:
        try:
            yield progress
        except BaseException:
            progress.cancel()
            raise


@contextmanager
def _drawn() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield Progress()
        return

    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
    with tqdm(total=1000, desc="Working", bar_format=layout, leave=False, miniters=0) as bar:

        def draw(progress: Progress) -> None:
            bar.set_description_str(_CONTROL.sub(" ", progress.message), refresh=False)
            bar.update(int(1000 * (progress.fraction or 0)) - bar.n)

        yield Progress(draw)
