"""The stored form of documents as they were read, so that the source files are not needed."""

from typing import get_args

import numpy as np

from vmm_core.formats.document import Action, Document, Notice, Part, RawBytes, Record, TokenLine
from vmm_core.formats.music import Channel, Notes, Timeline
from vmm_core.storage.archive import ArchiveReader, ArchiveWriter, Json, expect, text, whole
from vmm_core.storage.basics import load_kind


def dump_document(document: Document, writer: ArchiveWriter) -> Json:
    return {
        "path": document.path,
        "kind": document.kind,
        "parts": [_dump_part(part, writer) for part in document.parts],
        "notices": [[notice.action, notice.message] for notice in document.notices],
        "skipped": document.skipped,
        "timelines": [
            {
                "beats": writer.add(timeline.beats),
                "seconds": writer.add(timeline.seconds),
                "bar_starts": writer.add(timeline.bar_starts),
                "bar_counts": writer.add(timeline.bar_counts),
                "bar_units": writer.add(timeline.bar_units),
            }
            for timeline in document.timelines
        ],
    }


def load_document(entry: Json, reader: ArchiveReader) -> Document:
    kind = load_kind(entry["kind"])
    timelines = tuple(_load_timeline(timeline, reader) for timeline in entry["timelines"])
    expect(all(action in get_args(Action) for action, _ in entry["notices"]))
    return Document(
        text(entry["path"]),
        kind,
        tuple(_load_part(kind, part, len(timelines), reader) for part in entry["parts"]),
        tuple(Notice(action, text(message)) for action, message in entry["notices"]),
        whole(entry["skipped"]),
        timelines,
    )


def _dump_part(part: Part, writer: ArchiveWriter) -> Json:
    fields: Json
    match part:
        case Record():
            fields = {"header": part.header, "residues": part.residues, "section": part.section}
        case RawBytes():
            fields = {"data": writer.add(np.frombuffer(part.data, np.uint8))}
        case TokenLine():
            fields = {"tokens": part.tokens}
        case Channel():
            fields = {
                "notes": dump_notes(part.notes, writer),
                "channel": part.channel,
                "port": part.port,
                "program": part.program,
                "instrument": part.instrument,
                "piece": part.piece,
            }
    return {"name": part.name, **fields}


def _load_part(kind: str, entry: Json, pieces: int, reader: ArchiveReader) -> Part:
    name = text(entry["name"])
    if kind == "fasta":
        return Record(name, text(entry["header"]), text(entry["residues"]), text(entry["section"]))
    if kind == "bytes":
        return RawBytes(name, reader.array(entry["data"], np.uint8).tobytes())
    if kind == "tokens":
        return TokenLine(name, tuple(map(text, entry["tokens"])))
    return Channel(
        name,
        load_notes(entry["notes"], reader),
        whole(entry["channel"], 1, 16),
        whole(entry["port"]),
        whole(entry["program"], 0, 127),
        text(entry["instrument"]),
        whole(entry["piece"], 0, pieces - 1),
    )


def dump_notes(notes: Notes, writer: ArchiveWriter) -> Json:
    arrays = ("pitch", "velocity", "start", "end", "start_tick", "end_tick")
    return {
        **{name: writer.add(getattr(notes, name)) for name in arrays},
        "units_per_second": notes.units_per_second,
        "ticks_per_beat": notes.ticks_per_beat,
    }


def load_notes(entry: Json, reader: ArchiveReader) -> Notes:
    pitch = reader.array(entry["pitch"], np.int32)
    return Notes(
        pitch,
        reader.array(entry["velocity"], np.int32, len(pitch)),
        reader.array(entry["start"], np.int64, len(pitch)),
        reader.array(entry["end"], np.int64, len(pitch)),
        whole(entry["units_per_second"], 1),
        reader.array(entry["start_tick"], np.int64, len(pitch)),
        reader.array(entry["end_tick"], np.int64, len(pitch)),
        whole(entry["ticks_per_beat"], 1),
    )


def _load_timeline(entry: Json, reader: ArchiveReader) -> Timeline:
    beats = reader.array(entry["beats"], np.float64)
    bar_starts = reader.array(entry["bar_starts"], np.float64)
    return Timeline(
        beats,
        reader.array(entry["seconds"], np.float64, len(beats)),
        bar_starts,
        reader.array(entry["bar_counts"], np.int32, len(bar_starts)),
        reader.optional(entry["bar_units"], np.float64, len(bar_starts)),
    )
