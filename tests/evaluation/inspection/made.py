"""Simulated music and proteins whose surprises lie at known places."""

import mido
import numpy as np

from tests.samples import random_residues
from vmm_core.encodings.encode import encode
from vmm_core.encodings.sequence import Encoding
from vmm_core.evaluation.protocols import Protocol
from vmm_core.evaluation.scores import ScoreRequest
from vmm_core.evaluation.scoring import score
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.formats.load import read_file

AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
BARS, ODD_BAR = 24, 19
TICKS = 96


def write_notes(path, *channels, tempos=((0, 500_000),), meters=((0, 3, 4),)):
    """Each channel is its number from 1, its program, and notes as (onset, beats, pitch)."""

    def track(events):
        events = sorted(events, key=lambda event: event[0])
        ticks = np.diff([0, *(round(beat * TICKS) for beat, _ in events)]).tolist()
        return mido.MidiTrack(m.copy(time=t) for t, (_, m) in zip(ticks, events, strict=True))

    timing = [(beat, mido.MetaMessage("set_tempo", tempo=tempo)) for beat, tempo in tempos] + [
        (beat, mido.MetaMessage("time_signature", numerator=n, denominator=d))
        for beat, n, d in meters
    ]
    file = mido.MidiFile(ticks_per_beat=TICKS, tracks=[track(timing)])
    for number, program, notes in channels:
        own = {"channel": number - 1}
        events = [(0, mido.Message("program_change", program=program, **own))]
        for onset, beats, pitch in notes:
            events.append((onset, mido.Message("note_on", note=pitch, velocity=80, **own)))
            events.append((onset + beats, mido.Message("note_off", note=pitch, **own)))
        file.tracks.append(track(events))
    file.save(path)
    return path


def write_waltz(path):
    """Violin, cello and drums repeat one bar of 3/4, 1.5 s long, but the violin strays once."""
    violin = [
        (3 * bar + beat, 1, ((95, 49, 83) if bar + 1 == ODD_BAR else (60, 64, 67))[beat])
        for bar in range(BARS)
        for beat in range(3)
    ]
    cello = [(3 * bar, 3, 36) for bar in range(BARS)]
    drums = [(beat, 0.25, 38 if beat % 3 else 36) for beat in range(3 * BARS)]
    return write_notes(path, (1, 40, violin), (2, 42, cello), (10, 0, drums))


def read(path, name="paper", melody=False):
    return tuple(encode([read_file(path)], Encoding(name, melody)))


def scored(sequences, algorithm="ppm-c", protocol="half", training=(), **settings):
    specs = (ModelSpec(algorithm, settings),)
    request = ScoreRequest(tuple(sequences), specs, Protocol(protocol), tuple(training))
    return score(request, detail=True, jobs=1)


def protein(length, seed):
    return random_residues(length, seed, AMINO_ACIDS)


def mutated(residues, share, seed):
    other, changes = protein(len(residues), seed), np.random.default_rng(seed + 1)
    pairs = zip(residues, other, strict=True)
    return "".join(new if changes.random() < share else old for old, new in pairs)


def repeat_protein():
    """Eight copies of 33 residues, each a fifth changed, at the positions [200, 464)."""
    copies = (mutated(protein(33, 1), 0.2, 10 * copy) for copy in range(1, 9))
    return protein(200, 2) + "".join(copies) + protein(100, 3)
