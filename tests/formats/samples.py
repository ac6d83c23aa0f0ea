"""Small valid files, and ways to build others."""

import struct

END = "00 ff 2f 00"

SCALE_TRACK = """
    00 ff 03 04 4c 65 61 64     # the name "Lead"
    00 ff 51 03 07 a1 20        # 500,000 microseconds a beat
    00 ff 58 04 03 02 18 08     # 3/4
    00 c0 28                    # violin
    00 90 3c 50   60 80 3c 40   # C4 for a beat
    00 90 3e 50   60 3e 00      # D4, released by velocity 0 under running status
    00 b0 40 7f                 # the pedal goes down
    00 f0 03 7e 7f f7           # system exclusive
    00 90 40 50   60 80 40 40   # E4
    00 ff 2f 00                 # end of track
"""

FIRST = "MKVLAAGIVGLLLAGCSSHKEETPAQWWDERTYIPLMNHGFDSAQWERTYIPASDFGHKLCVNMMKTAYIAKQRQ"
SECOND = "GSHMTTQAPTFTQPLQSVVVLEGST"
FASTA = f">p1 a.1.1.1 Hémoglobine\n{FIRST[:30]}\n{FIRST[30:60]}\n{FIRST[60:]}\n>p2 b.1\n{SECOND}\n"
TABLE = "id,label\np1,Hémoglobine\np2,kinase\np3,Hémoglobine\n"
TOKENS = "C G7 Am F°\nDm G7 C\n"


def unhex(text):
    """The bytes of annotated hex."""
    return bytes.fromhex(" ".join(line.partition("#")[0] for line in text.splitlines()))


def chunk(body, name=b"MTrk"):
    return name + struct.pack(">L", len(body)) + body


def midi(*tracks, format=1, division=96):
    """A MIDI file of tracks in annotated hex."""
    header = chunk(struct.pack(">HHH", format, len(tracks), division), b"MThd")
    return header + b"".join(chunk(unhex(track)) for track in tracks)


def said(result, action=None):
    """The notices of a document or a table, as one string."""
    return " ".join(n.message for n in result.notices if action in (None, n.action))
