import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np

from vmm_core.formats.load import read_file

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "resources" / "examples"


def test_the_script_reproduces_the_examples(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts" / "make_examples.py", tmp_path], check=True)
    made = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    assert made == {path.name: path.read_bytes() for path in EXAMPLES.iterdir()}


def test_the_violins_play_a_canon_two_bars_apart_over_a_ground():
    document = read_file(EXAMPLES / "pachelbel_canon.mid")
    first, second, third, bass = (part.notes for part in document.parts)
    assert document.notices == ()
    for delay, voice in ((8, second), (16, third)):
        shared = len(voice) - 1
        assert np.array_equal(voice.pitch[:shared], first.pitch[:shared])
        assert np.array_equal(voice.start_beats[:shared], first.start_beats[:shared] + delay)
    assert (bass.pitch[:-1].reshape(-1, 8) == [50, 45, 47, 42, 43, 38, 43, 45]).all()


def test_the_proteins_say_that_they_are_simulated():
    families = read_file(EXAMPLES / "simulated_families.fasta").parts
    repeat = read_file(EXAMPLES / "simulated_repeat_protein.fasta").parts
    assert all("simulated" in record.header for record in families + repeat)
    folds = Counter(record.header.split()[1][:3] for record in families)
    assert len(folds) == 8 and min(folds.values()) >= 20
