"""Write the examples that the empty window offers: `python scripts/make_examples.py [FOLDER]`.

Only `random.random` is drawn on, since its sequence is the same in every version of Python.
"""

import io
import random
import sys
import textwrap
from bisect import bisect
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, product
from pathlib import Path

import mido

SEED = 2004
FOLDER = Path(__file__).resolve().parent.parent / "resources" / "examples"

# Johann Pachelbel's Canon in D (public domain): its first 30 bars, and then the opening again to
# close. Each entry is two bars, one turn of the ground bass. "8:" sets the note value, "r" is a
# rest, and F and C are sharp.
GROUND = "4: D3 A2 B2 F2 G2 D2 G2 A2"
MELODY = [
    "4: F5 E5 D5 C5 B4 A4 B4 C5",
    "4: D5 C5 B4 A4 G4 F4 G4 E4",
    "8: D4 F4 A4 G4 F4 D4 F4 E4 D4 B3 D4 A4 G4 B4 A4 G4",
    "8: F4 D4 E4 C5 D5 F5 A5 A4 B4 G4 A4 F4 D4 D5 8.: D5 16: C5",
    "16: D5 C5 D5 D4 C4 A4 E4 F4 D4 D5 C5 B4 C5 F5 A5 B5"
    " G5 F5 E5 G5 F5 E5 D5 C5 B4 A4 G4 F4 E4 G4 F4 E4",
    "16: D4 E4 F4 G4 A4 E4 A4 G4 F4 B4 A4 G4 A4 G4 F4 E4"
    " D4 B3 B4 C5 D5 C5 B4 A4 G4 F4 E4 B4 A4 B4 A4 G4",
    "8: F4 F5 4: E5 8: r D5 4: F5 B5 A5 B5 C6",
    "8: D6 D5 4: C5 8: r B4 4: D5 4.: D5 8: D5 D5 G5 E5 A5",
    "16: A5 32: F5 G5 16: A5 32: F5 G5 A5 A4 B4 C5 D5 E5 F5 G5"
    " 16: F5 32: D5 E5 16: F5 32: F4 G4 A4 B4 A4 G4 A4 F4 G4 A4"
    " 16: G4 32: B4 A4 16: G4 32: F4 E4 F4 E4 D4 E4 F4 G4 A4 B4"
    " 16: G4 32: B4 A4 16: B4 32: C5 D5 A4 B4 C5 D5 E5 F5 G5 A5",
    "16: F5 32: D5 E5 16: F5 32: E5 D5 E5 C5 D5 E5 F5 E5 D5 C5"
    " 16: D5 32: B4 C5 16: D5 32: D4 E4 F4 G4 F4 E4 F4 D5 C5 D5"
    " 16: B4 32: D5 C5 16: B4 32: A4 G4 A4 G4 F4 G4 A4 B4 C5 D5"
    " 16: B4 32: D5 C5 16: D5 32: C5 B4 C5 D5 E5 D5 C5 D5 B4 C5",
    "8: D5 r C5 r B4 r D5 r D4 r D4 r D4 r E4 r",
    "8: r A4 r A4 r F4 r A4 r G4 r F4 r G4 r E5",
    "16: F5 F4 G4 F4 E4 E5 F5 E5 D5 F4 D4 B4 A4 A3 G3 A3"
    " B3 B4 C5 B4 A4 A3 G3 A3 B3 B4 A4 B4 C5 C4 B3 C4",
    "16: D4 D5 E5 D5 C5 C4 D4 C4 B3 B4 A4 B4 C5 C4 F4 E4"
    " D4 D5 E5 G5 F5 F4 A4 F5 D5 G5 F5 G5 E5 A4 G4 A4",
    "4: F5 E5 D5 C5 B4 A4 B4 C5",
    "4: D5 C5 B4 A4 G4 F4 G4 E4",
]
LAST_NOTES = {"Violin I": "D4", "Violin II": "D5", "Violin III": "F4", "Basso continuo": "D2"}
LOUDNESS = [60, 62, 66, 68, 72, 74, 76, 78, 86, 88, 72, 68, 76, 78, 74, 66]
TICKS_PER_BEAT = 480
TURN = 8 * TICKS_PER_BEAT
VIOLIN, CELLO = 40, 42
STEPS = {"C": 1, "D": 2, "E": 4, "F": 6, "G": 7, "A": 9, "B": 11}

AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
# Rough percentages: helical proteins are rich in A, E, K and L, and sheets in G, S, T and V.
COMPOSITIONS = {
    "a": [10, 1, 5, 8, 4, 5, 2, 5, 7, 12, 3, 4, 3, 5, 6, 5, 5, 6, 1, 3],
    "b": [6, 2, 6, 6, 4, 9, 2, 6, 5, 7, 1, 5, 5, 3, 4, 7, 8, 9, 1, 4],
}
ALIKE = ("AGS", "ST", "DEN", "EQKR", "HNQ", "ILMV", "FWY", "CAV", "PAS")
INDEL_RATE = 0.03


def pitch(name: str) -> int:
    return 12 * (int(name[-1]) + 1) + STEPS[name[:-1]]


def turn_notes(text: str) -> Iterator[tuple[int, int, int]]:
    """The start, length and pitch of each note in one turn."""
    tick = length = 0
    for word in text.split():
        if word.endswith(":"):
            dotted = Fraction(3, 2) if "." in word else 1
            length = int(4 * TICKS_PER_BEAT * dotted / int(word.rstrip(".:")))
            continue
        if word != "r":
            yield tick, length, pitch(word)
        tick += length
    if tick != TURN:
        raise ValueError(f"This does not fill two bars: {text}")


def part(channel: int, name: str, program: int, turns: list[str]) -> "mido.MidiTrack":
    """A track that plays `turns` so as to end with the piece, and then its last note."""
    entry = len(MELODY) + 1 - len(turns)
    notes = [
        (turn * TURN + start, length, key, LOUDNESS[max(turn - 1, 0)])
        for turn, text in enumerate(turns, entry)
        for start, length, key in turn_notes(text)
    ]
    notes.append(((len(MELODY) + 1) * TURN, TURN // 2, pitch(LAST_NOTES[name]), LOUDNESS[-1]))
    track = mido.MidiTrack([mido.MetaMessage("track_name", name=name)])
    track.append(mido.Message("program_change", channel=channel, program=program))
    now = 0
    for start, length, key, velocity in notes:
        note = {"channel": channel, "note": key}
        track.append(mido.Message("note_on", **note, velocity=velocity, time=start - now))
        track.append(mido.Message("note_off", **note, time=length))
        now = start + length
    return track


def canon() -> bytes:
    """Three violins enter two bars apart with one melody, over a bass that never changes."""
    conductor = [
        mido.MetaMessage("track_name", name="Canon in D (Johann Pachelbel), abridged"),
        mido.MetaMessage("time_signature", numerator=4, denominator=4),
        mido.MetaMessage("key_signature", key="D"),
        mido.MetaMessage("set_tempo", tempo=1_000_000),
    ]
    *violins, bass = LAST_NOTES
    tracks = [part(n, name, VIOLIN, MELODY[: len(MELODY) - n]) for n, name in enumerate(violins)]
    tracks.append(part(len(violins), bass, CELLO, [GROUND] * (len(MELODY) + 1)))
    file = mido.MidiFile(ticks_per_beat=TICKS_PER_BEAT, tracks=[mido.MidiTrack(conductor), *tracks])
    stream = io.BytesIO()
    file.save(file=stream)
    return stream.getvalue()


class Evolution:
    """Draws proteins of one composition, and their descendants."""

    def __init__(self, seed: int, scop_class: str) -> None:
        self._random = random.Random(seed).random
        self._bounds = list(accumulate(COMPOSITIONS[scop_class]))

    def between(self, low: int, high: int) -> int:
        return low + int(self._random() * (high - low + 1))

    def fresh(self, length: int) -> str:
        draws = (self._random() * self._bounds[-1] for _ in range(length))
        return "".join(AMINO_ACIDS[bisect(self._bounds, draw)] for draw in draws)

    def descendant(self, protein: str, change: float) -> str:
        """A copy in which about a share `change` of the positions has mutated."""
        return "".join(self._mutant(r) if self._random() < change else r for r in protein)

    def _mutant(self, residue: str) -> str:
        draw = self._random()
        if draw < INDEL_RATE:
            return ""
        if draw < 2 * INDEL_RATE:
            return residue + self.fresh(self.between(1, 3))
        if draw < 0.5:
            alike = "".join(group for group in ALIKE if residue in group).replace(residue, "")
            return alike[self.between(0, len(alike) - 1)]
        return self.fresh(1)


def record(header: str, residues: str) -> str:
    return f">{header}\n{textwrap.fill(residues, 60)}\n"


def families() -> bytes:
    """Two classes of four folds, each with two superfamilies of two families."""
    records: list[str] = []
    for number, (scop_class, fold) in enumerate(product(COMPOSITIONS, range(1, 5))):
        evolution = Evolution(SEED + number, scop_class)
        root = evolution.fresh(evolution.between(90, 170))
        for superfamily in (1, 2):
            stem = evolution.descendant(root, 0.35)
            for family in (1, 2):
                founder = evolution.descendant(stem, 0.25)
                for _ in range(evolution.between(6, 9)):
                    member = evolution.descendant(founder, evolution.between(15, 75) / 100)
                    place = f"{scop_class}.{fold}.{superfamily}.{family}"
                    header = f"sim{len(records) + 1:03} {place} simulated protein"
                    records.append(record(header, member))
    return "".join(records).encode()


def repeat_protein() -> bytes:
    """Two runs of a 33-residue repeat, around a stretch that repeats nothing."""
    evolution = Evolution(SEED - 1, "a")
    unit = evolution.fresh(33)
    runs = ["".join(evolution.descendant(unit, 0.12) for _ in range(n)) for n in (12, 8)]
    residues = f"M{evolution.fresh(70)}{runs[0]}{evolution.fresh(130)}{runs[1]}"
    header = "sim_repeat simulated protein with 20 copies of a 33-residue repeat"
    return record(header, residues + evolution.fresh(60)).encode()


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else FOLDER
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "pachelbel_canon.mid").write_bytes(canon())
    (folder / "simulated_families.fasta").write_bytes(families())
    (folder / "simulated_repeat_protein.fasta").write_bytes(repeat_protein())


if __name__ == "__main__":
    main()
