"""The stored form of the small values that several kinds of file hold."""

from typing import cast, get_args

import numpy as np

from vmm_core.alphabet import Alphabet
from vmm_core.arrays import UNSCORED, Codes
from vmm_core.encodings.sequence import Encoding, EncodingName
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.formats.document import Kind
from vmm_core.storage.archive import ArchiveReader, Json, expect


def dump_alphabet(alphabet: Alphabet) -> Json:
    return {"symbols": alphabet.symbols, "unscored": alphabet.unscored}


def load_alphabet(entry: Json) -> Alphabet:
    return Alphabet(entry["symbols"], unscored=entry["unscored"])


def dump_encoding(encoding: Encoding | None) -> Json:
    return encoding and {"name": encoding.name, "melody": encoding.melody}


def load_encoding(entry: Json) -> Encoding | None:
    if entry is None:
        return None
    expect(entry["name"] in get_args(EncodingName))
    return Encoding(entry["name"], bool(entry["melody"]))


def load_kind(entry: Json) -> Kind:
    expect(entry in get_args(Kind))
    return cast(Kind, entry)


def dump_spec(spec: ModelSpec) -> Json:
    return {
        "algorithm": spec.algorithm,
        "settings": dict(spec.settings),
        "tune": spec.tune,
        "grid": dict(spec.grid),
    }


def load_spec(entry: Json) -> ModelSpec:
    return ModelSpec(entry["algorithm"], entry["settings"], bool(entry["tune"]), entry["grid"])


def load_codes(reader: ArchiveReader, reference: Json, alphabet: Alphabet) -> Codes:
    """Kernels index by code without checking, so no code may lie outside the alphabet."""
    codes = reader.array(reference, np.int32)
    expect(codes.ndim == 1)
    expect(not codes.size or (codes.min() >= UNSCORED and codes.max() < len(alphabet)))
    return codes
