"""Naming the black keys as sharps or flats, to suit the key of a file.

The key is told from the notes, since many MIDI files carry no key signature or a wrong one.
"""

from typing import Final
from weakref import WeakKeyDictionary

import numpy as np

from vmm_core.formats.document import Document
from vmm_core.formats.general_midi import DRUM_CHANNEL
from vmm_core.formats.music import Channel

_FIFTHS: Final = (7 * np.arange(12) + 6) % 12 - 6
"""Each pitch class's steps from C along the circle of fifths, from -6 to 5."""
_BLACK_KEYS: Final = {1: "C# Db", 3: "D# Eb", 6: "F# Gb", 8: "G# Ab", 10: "A# Bb"}
_SHARPWARD = 0.7
"""Chromatic notes are raised more often than lowered."""

_names: WeakKeyDictionary[Document, tuple[str, ...]] = WeakKeyDictionary()


def pitch_class_names(document: Document) -> tuple[str, ...]:
    """The twelve names from C up. A black key takes the one that is fewer fifths from the notes."""
    if document not in _names:
        centre = _centre(document) + _SHARPWARD
        names = list("C.D.EF.G.A.B")
        for key, pair in _BLACK_KEYS.items():
            flat = int(_FIFTHS[key])
            names[key] = pair.split()[abs(flat - centre) < abs(flat + 12 - centre)]
        _names[document] = tuple(names)
    return _names[document]


def pitch_name(document: Document, pitch: int) -> str:
    """A MIDI pitch's name, such as C4 for 60."""
    return f"{pitch_class_names(document)[pitch % 12]}{pitch // 12 - 1}"


def _centre(document: Document) -> float:
    """The notes' mean place on the circle of fifths: about 2 in C major, and from -4 to 8."""
    counts = np.zeros(12)
    for part in document.parts:
        if isinstance(part, Channel) and part.channel != DRUM_CHANNEL:
            counts += np.bincount(part.notes.pitch % 12, minlength=12)
    step = 2 * np.pi / 12
    return 2 + float(np.angle(counts @ np.exp(1j * step * (_FIFTHS - 2)))) / step
