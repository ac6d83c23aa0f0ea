"""The names of notes, which on the drum channel are instruments and not pitches."""

from vmm_core.encodings.sequence import CodedSequence
from vmm_core.encodings.spelling import pitch_name
from vmm_core.formats.general_midi import DRUM_CHANNEL
from vmm_core.formats.music import Channel

_FIRST_KEY = 35
_KEYS = """
Kick 2, Kick, Side stick, Snare, Clap, Snare 2, Low floor tom, Closed hi-hat, High floor tom,
Pedal hi-hat, Low tom, Open hi-hat, Low-mid tom, High-mid tom, Crash, High tom, Ride,
China cymbal, Ride bell, Tambourine, Splash, Cowbell, Crash 2, Vibraslap, Ride 2, High bongo,
Low bongo, Muted conga, High conga, Low conga, High timbale, Low timbale, High agogo, Low agogo,
Cabasa, Maracas, Short whistle, Long whistle, Short guiro, Long guiro, Claves, High woodblock,
Low woodblock, Muted cuica, Open cuica, Muted triangle, Open triangle
"""
_DRUMS = {key: name.strip() for key, name in enumerate(_KEYS.split(","), _FIRST_KEY)}


def is_drums(sequence: CodedSequence) -> bool:
    return isinstance(sequence.part, Channel) and sequence.part.channel == DRUM_CHANNEL


def key_name(sequence: CodedSequence, pitch: int) -> str:
    """A pitch's name, or the drum that General MIDI gives that key."""
    if is_drums(sequence):
        return _DRUMS.get(pitch, f"Key {pitch}")
    return pitch_name(sequence.document, pitch)
