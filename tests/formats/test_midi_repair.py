import io
import random

import mido
import pytest

from tests.formats.samples import END, SCALE_TRACK, chunk, midi, said

SCALE = midi(SCALE_TRACK)
TWO_TRACKS = midi(SCALE_TRACK, f"00 91 30 50 60 30 00 {END}")


def pitches(document):
    return [part.notes.pitch.tolist() for part in document.parts]


def with_first_length(data, length):
    return data[:18] + length.to_bytes(4) + data[22:]


@pytest.mark.parametrize(
    ("event", "notice"),
    [
        ("ff 59 02 08 00", "key signature"),
        ("ff 59 02 00 ff", "key signature"),
        ("ff 51 03 00 00 00", "tempo"),
        ("ff 51 01 07", "tempo"),
        ("ff 58 04 00 02 18 08", "time signature"),
        ("ff 58 04 04 ff 18 08", "time signature"),
        ("ff 2f 00", "too early"),
        ("b0 07 ff", "over 127"),
        ("f1 7f", "no place"),
        ("f2 01 02", "no place"),
        ("f4", "no place"),
        ("f8", "no place"),
        ("ff 60 01 00", ""),
        ("ff 54 05 ff ff ff ff ff", ""),
        ("f0 02 ff f7", ""),
    ],
)
def test_an_odd_event_keeps_its_time_and_harms_no_note(read, event, notice):
    document = read("a.mid", midi(f"00 90 3c 50  30 {event}  30 80 3c 00 {END}"))
    assert document.parts[0].notes.end_seconds.tolist() == [0.5]
    assert notice in said(document) and bool(notice) == bool(document.notices)


@pytest.mark.parametrize("event", ["ff 01 01 41", "f0 02 01 f7", "f8"])
def test_running_status_survives_other_events(read, event):
    document = read("a.mid", midi(f"00 90 3c 50  00 {event}  10 3c 00  00 3e 50  10 3e 00 {END}"))
    assert document.parts[0].notes.end_tick.tolist() == [16, 32]
    assert "Running status" in said(document, "repaired")


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        (b"RIFF\0\0\0\0RMIDdata" + len(SCALE).to_bytes(4, "little") + SCALE + b"LIST", "RIFF"),
        (bytes(128) + SCALE, "128 bytes before"),
        (SCALE + b"\x1a" * 9, "9 bytes after"),
        (SCALE + SCALE, "second MIDI file"),
        (SCALE[:14] + chunk(b"MTrk?", b"XFIH") + SCALE[14:], "XFIH"),
        (midi(SCALE_TRACK.replace(END, "")), "end of track"),
        (midi(SCALE_TRACK.replace(END, "")) + bytes((0, 0x41, 0x50)), "3 bytes after"),
        (SCALE[:-1], "lacks 1 byte"),
        (midi(SCALE_TRACK + "00 41 50"), "after the end of a track"),
        (SCALE[:9] + b"\x07" + SCALE[10:], "format 7"),
    ],
)
def test_damage_around_the_notes_is_reported(read, content, notice):
    document = read("a.mid", content)
    assert pitches(document) == [[60, 62, 64]]
    assert notice in said(document)


@pytest.mark.parametrize("length", [0, 20, 58, 66, len(TWO_TRACKS) - 22, 2**32 - 1])
def test_a_wrong_track_length_loses_nothing(read, length):
    document = read("a.mid", with_first_length(TWO_TRACKS, length))
    assert pitches(document) == [[60, 62, 64], [48]]
    assert "track lengths" in said(document, "repaired")


def test_a_cut_off_file_says_what_was_lost(read):
    document = read("a.mid", TWO_TRACKS[: len(SCALE) - 10])
    assert pitches(document) == [[60, 62]]
    assert "track 1 lacks 10 bytes" in said(document, "skipped")
    assert "announces 2 tracks, and the file holds 1" in said(document, "skipped")


def test_a_damaged_track_does_not_take_the_others_with_it(read):
    document = read("a.mid", midi(f"00 3c 50 {END}", SCALE_TRACK))
    assert pitches(document) == [[60, 62, 64]]
    assert "7 bytes of track 1" in said(document, "skipped")


@pytest.mark.parametrize("seed", range(3))
def test_onsets_in_a_sound_file_equal_those_that_mido_plays(read, seed):
    draw = random.Random(seed).randrange
    file = mido.MidiFile(ticks_per_beat=draw(24, 960))
    for count in (30, 1500):
        track = file.add_track()
        for _ in range(count):
            track.append(mido.Message("note_on", note=draw(128), time=draw(200)))
            track.append(mido.Message("pitchwheel", pitch=draw(999), time=draw(9)))
            track.append(mido.MetaMessage("set_tempo", tempo=draw(1, 10**6), time=draw(9)))
    stream = io.BytesIO()
    file.save(file=stream)
    now, onsets = 0.0, []
    for message in file:
        now += message.time
        if message.type == "note_on":
            onsets.append(now)
    notes = read("a.mid", stream.getvalue()).parts[0].notes
    assert notes.start_seconds.tolist() == pytest.approx(onsets, abs=1e-7)
