"""Simulated protein families and tunes for the classification tests."""

import mido
import numpy as np

from vmm_core.evaluation.classification.design import Design
from vmm_core.evaluation.classification.prepare import prepare
from vmm_core.evaluation.classification.run import classify
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.formats.document import Document, Record

RESIDUES = np.array(list("ACDEFGHIKLMNPQRSTVWY"))
PPM = ModelSpec("ppm-c", {"order": 3})
TUNED = ModelSpec("ppm-c", tune=True, grid={"order": (0, 1, 3)})


def protein(random, length=60):
    return "".join(random.choice(RESIDUES, length))


def relatives(random, members, change=0.15, length=60):
    ancestor = random.choice(RESIDUES, length)
    return [
        "".join(np.where(random.random(length) < change, random.choice(RESIDUES, length), ancestor))
        for _ in range(members)
    ]


def scop_records(folds=("a.1", "a.2", "a.10", "b.1", "b.2"), members=4, change=0.15, seed=0):
    """(header, residues) for three unrelated families a fold, in two superfamilies."""
    random = np.random.default_rng(seed)
    return [
        (f"d{fold}_{family}_{number} {fold}.{family} simulated", residues)
        for fold in folds
        for family in ("1.1", "1.2", "2.1")
        for number, residues in enumerate(relatives(random, members, change))
    ]


def document(records, path="simulated.fa"):
    parts = (Record(header.split()[0], header, *rest) for header, *rest in records)
    return Document(path, "fasta", tuple(parts))


def write_fasta(path, records):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f">{header}\n{residues}\n" for header, residues in records))
    return str(path)


def write_composers(folder, pieces=4):
    """Two-channel pieces, in a folder for each of two scales."""
    random = np.random.default_rng(0)
    for name, scale in (("major", (60, 62, 64, 67)), ("minor", (60, 61, 63, 66))):
        (folder / name).mkdir(parents=True)
        for number in range(pieces):
            track = mido.MidiTrack()
            for step, pitch in enumerate(random.choice(scale, 40).tolist()):
                track.append(mido.Message("note_on", channel=step % 2, note=pitch))
                track.append(mido.Message("note_off", channel=step % 2, note=pitch, time=120))
            mido.MidiFile(tracks=[track]).save(folder / name / f"{name}{number}.mid")
    return str(folder)


def classified(specs=(PPM,), records=None, jobs=1, **design):
    dataset = prepare([document(records or scop_records(change=0.45))], Design(**design))
    return classify(dataset, specs, jobs)
