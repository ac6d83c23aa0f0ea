import numpy as np
import pytest

from tests.formats.samples import END, SCALE_TRACK, midi, said
from vmm_core.errors import InputError, LimitError

NOTE = "00 90 3c 50  60 80 3c 40"


def spans(channel):
    notes = channel.notes
    return list(zip(notes.pitch, notes.start_tick, notes.end_tick, strict=True))


def test_a_sound_file_reads_without_notices(read):
    document = read("a.mid", midi(SCALE_TRACK))
    (channel,) = document.parts
    assert (document.kind, document.notices) == ("midi", ())
    assert (channel.name, channel.channel, channel.program) == ("Channel 1: Lead (Violin)", 1, 40)
    assert spans(channel) == [(60, 0, 96), (62, 96, 192), (64, 192, 288)]
    assert channel.notes.end_seconds.tolist() == [0.5, 1.0, 1.5]
    assert channel.notes.velocity.tolist() == [80, 80, 80]


def test_a_channel_is_gathered_across_tracks_highest_note_first(read):
    (channel,) = read("a.mid", midi(f"{NOTE} {END}", f"00 90 43 50 30 43 00 {END}")).parts
    assert spans(channel) == [(67, 0, 48), (60, 0, 96)]


def test_ports_keep_equal_channels_apart(read):
    parts = read("a.mid", midi(f"{NOTE} {END}", f"00 ff 21 01 01 {NOTE} {END}")).parts
    assert [part.name.partition(":")[0] for part in parts] == [
        "Port 1, channel 1",
        "Port 2, channel 1",
    ]


def test_a_program_ahead_of_the_port_belongs_to_that_port(read):
    flute, viola = f"00 c0 49 {NOTE} {END}", f"00 c0 29 81 00 ff 21 01 01 {NOTE} {END}"
    parts = read("a.mid", midi(flute, viola)).parts
    assert [(part.port, part.instrument) for part in parts] == [(0, "Flute"), (1, "Viola")]


def test_a_port_after_the_first_note_holds_from_there_on(read):
    parts = read("a.mid", midi(f"{NOTE} 00 ff 21 01 01 {NOTE} {END}")).parts
    assert [(part.port, len(part.notes)) for part in parts] == [(0, 1), (1, 1)]


def test_channel_ten_is_drums(read):
    (channel,) = read("a.mid", midi(f"00 c9 28 00 99 24 50 10 24 00 {END}")).parts
    assert channel.name == "Channel 10: Drums"


def test_the_instrument_is_the_one_that_plays_most_notes(read):
    (channel,) = read("a.mid", midi(f"{NOTE} 00 c0 49 {NOTE} {NOTE} 00 c0 01 {END}")).parts
    assert channel.instrument == "Flute"


def test_a_tempo_change_in_another_track_applies_within_a_note(read):
    document = read("a.mid", midi(f"{NOTE} {END}", f"30 ff 51 03 0f 42 40 {END}"))
    assert document.parts[0].notes.end_seconds.tolist() == [0.25 + 0.5]
    (timeline,) = document.timelines
    assert np.interp([0.5, 1, 4], timeline.beats, timeline.seconds) == pytest.approx(
        [0.25, 0.75, 3.75]
    )


def test_in_format_2_each_track_has_its_own_time(read):
    document = read("a.mid", midi(f"00 ff 51 03 0f 42 40 {NOTE} {END}", f"{NOTE} {END}", format=2))
    assert [part.notes.end_seconds[0] for part in document.parts] == [1.0, 0.5]
    assert [part.piece for part in document.parts] == [0, 1]
    assert len({part.name for part in document.parts}) == len(document.timelines) == 2


@pytest.mark.parametrize(
    ("division", "seconds"), [(0xE728, 96 / (25 * 40)), (0xE304, 96 * 1001 / (30_000 * 4))]
)
def test_smpte_time_ignores_the_tempo_and_its_beats_follow_it(read, division, seconds):
    document = read("a.mid", midi(f"00 ff 51 03 03 d0 90 {NOTE} {END}", division=division))
    notes = document.parts[0].notes
    assert notes.end_seconds[0] == pytest.approx(seconds, rel=1e-12)
    assert notes.end_beats[0] == pytest.approx(seconds / 0.25, abs=1e-3)
    assert "SMPTE" in said(document, "guessed")


def test_overlapping_notes_pair_first_in_first_out(read):
    track = f"00 80 3c 00  00 90 3c 50  10 3c 51  10 3c 00  10 3c 00 {END}"
    assert spans(read("a.mid", midi(track)).parts[0]) == [(60, 0, 32), (60, 16, 48)]


def test_an_unended_note_lasts_to_the_last_event_of_any_track(read):
    document = read("a.mid", midi(f"00 90 3c 50 {END}", "70 b1 07 40  08 ff 2f 00"))
    assert spans(document.parts[0]) == [(60, 0, 120)]
    assert "1 note on channel 1" in said(document, "repaired")


def test_bars_follow_the_time_signatures(read):
    track = f"""
        00 ff 58 04 03 02 18 08     # 3/4
        00 90 3c 50
        83 00 ff 58 04 06 03 18 08  # 6/8 after four beats, which cuts the second bar short
        83 00 80 3c 00 {END}
    """
    (timeline,) = read("a.mid", midi(track)).timelines
    assert timeline.bar_starts.tolist() == [0, 3, 4, 7, 10]
    assert timeline.bar_counts.tolist() == [3, 3, 6, 6, 6]
    assert timeline.bar_units.tolist() == [1, 1, 0.5, 0.5, 0.5]


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Flûte", "utf-8"),
        ("Flöte für Élise", "cp1252"),
        ("Flöte für Élise", "mac_roman"),
        ("Скрипка первая", "cp1251"),
        ("ピアノ右手", "cp932"),
        ("小提琴", "gbk"),
        ("바이올린", "cp949"),
        *(("α-helix and β-sheet", page) for page in ("gbk", "cp949", "cp932")),
    ],
)
def test_names_in_any_code_page(read, name, page):
    raw = name.encode(page)
    document = read("a.mid", midi(f"00 ff 03 {len(raw):02x} {raw.hex()} {NOTE} {END}"))
    assert name in document.parts[0].name
    assert bool(document.notices) == (page != "utf-8")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (midi(END), "no notes"),
        (midi(), "no tracks"),
        (midi(f"{NOTE} {END}", division=0), "0 ticks"),
        (midi(SCALE_TRACK)[:9], "cut off"),
        (b"This is no music.", "not a MIDI file"),
    ],
)
def test_unreadable_files_give_their_name_and_the_cause(read, content, cause):
    with pytest.raises(InputError, match=rf"a\.mid: .*{cause}"):
        read("a.mid", content)


@pytest.mark.parametrize(("tempo", "limit"), [("07 a1 20", "hours"), ("00 00 01", "bars")])
def test_absurd_times_are_refused(read, tempo, limit):
    with pytest.raises(LimitError, match=limit):
        read("a.mid", midi(f"00 ff 51 03 {tempo} 00 90 3c 50 ff ff ff 7f 3c 00 {END}", division=1))


def test_an_absurd_time_after_the_last_note_does_no_harm(read):
    document = read("a.mid", midi(f"{NOTE} ff ff ff 7f ff 2f 00"))
    assert document.timelines[0].bar_starts.tolist() == [0, 4]
