"""Whatever happens to a valid file, reading it gives a result or the project's own error."""

import gzip
import random
from contextlib import suppress

import numpy as np
import pytest

from tests.formats.samples import END, FASTA, SCALE_TRACK, TABLE, TOKENS, midi
from vmm_core.encodings.describe import describe_position, symbol_labels
from vmm_core.encodings.encode import encode
from vmm_core.encodings.sequence import Encoding
from vmm_core.errors import InputError, LimitError
from vmm_core.formats.label_table import read_label_table
from vmm_core.formats.load import read_file

SLOW_TRACK = f"00 ff 21 01 01  00 91 30 50  8f ff 7f 30 00  81 80 80 00 31 50 {END}"
FILES = {
    "two tracks.mid": midi(SCALE_TRACK, SLOW_TRACK),
    "format 2.mid": midi(SCALE_TRACK, SLOW_TRACK, format=2),
    "smpte.mid": midi(SCALE_TRACK, SLOW_TRACK, division=0xE728),
    "plain.fa": f"Title\nFOLD(1) x\n{FASTA}Some prose.\n>P1;c\ntitle\n1 mkv lla*\n".encode(),
    "wide.fa": FASTA.encode("utf-16"),
    "zipped.fa.gz": gzip.compress(FASTA.encode(), mtime=0),
    "chords.tok": TOKENS.encode(),
    "labels.csv": f'sep=,\nTitle\n{TABLE}"p4","a, b"\n'.encode(),
    "bare.csv": b"p1;x;1\np2;y;2\n",
}
TELLING_BYTES = b'\0\n\r ",;>\x7f\x80\x90\xf0\xff'


def damaged(data):
    chance = random.Random(len(data))
    for at in range(len(data)):
        yield data[:at]
        yield data[:at] + data[at + 1 :]
        for byte in (chance.choice(TELLING_BYTES), chance.randrange(256)):
            yield data[:at] + bytes([byte]) + data[at + 1 :]


def check_document(document):
    assert document.kind != "bytes"
    assert len({part.name for part in document.parts}) == len(document.parts) > 0
    for timeline in document.timelines:
        for values in (timeline.beats, timeline.seconds, timeline.bar_starts):
            assert values[0] == 0 and (np.diff(values) > 0).all()
    for sequence in encode([document]) + encode([document], Encoding("duration")):
        assert len(symbol_labels(sequence)) == len(sequence) > 0
        assert describe_position(sequence, len(sequence) - 1)
        if sequence.notes is not None:
            assert (sequence.notes.end >= sequence.notes.start).all()
            bars = document.timelines[sequence.part.piece].bar_starts
            assert sequence.notes.end_beats.max() <= bars[-1] + 1e-6


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FILES)
def test_any_cut_or_changed_byte(save, name):
    for content in damaged(FILES[name]):
        path = save(name, content)
        try:
            if name.endswith(".csv"):
                assert all(read_label_table(path, ["p1"]).labels.values())
            else:
                check_document(read_file(path))
        except (InputError, LimitError) as error:
            assert str(error).startswith(f"Cannot read {path}: ")


def test_a_cut_midi_file_never_passes_for_whole(read):
    data = FILES["two tracks.mid"]
    for size in range(len(data)):
        with suppress(InputError):
            assert "skipped" in {notice.action for notice in read("a.mid", data[:size]).notices}
