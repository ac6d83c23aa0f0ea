"""Matching the ids in a label table to records and files."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from vmm_core.formats.detect import kind_by_name

_DATABASE_TAG = re.compile(r"[a-z]{2,3}|")


class IdIndex:
    """Finds the ids that stand for a name, preferring the closest spelling."""

    def __init__(self, ids: Iterable[str]) -> None:
        self._exact = set(ids)
        self._by_key: dict[str, list[str]] = defaultdict(list)
        self._by_tail: dict[str, list[str]] = defaultdict(list)
        for id in self._exact:
            self._by_key[_key(id)].append(id)
            for tail in _tails(_key(id))[1:]:
                self._by_tail[tail].append(id)
            if " " in id and not kind_by_name(id):
                self._by_tail[_key(id.split()[0])].append(id)

    def matches(self, name: str) -> list[str]:
        """`name` is a record's id or a file's path."""
        if name in self._exact:
            return [name]
        key = _key(name)
        for spelling in [*_tails(key), *_accessions(name)]:
            if spelling in self._by_key:
                return self._by_key[spelling]
        return self._by_tail.get(key, [])


def _key(name: str) -> str:
    key = unicodedata.normalize("NFC", name).casefold().replace("\\", "/").removeprefix("./")
    if kind_by_name(key) or key.endswith(".txt"):
        key = key.removesuffix(".gz").rpartition(".")[0]
    return key


def _tails(path: str) -> list[str]:
    """A path with ever fewer of its folders. In `d1dlwa_/a.1.1.1` it is the start that counts."""
    if scop := re.fullmatch(r"([^/]+)/(?:[a-l](?:\.\d+)+|\d+-\d+)", path):
        return [path, scop[1]]
    parts = path.split("/")
    return ["/".join(parts[start:]) for start in range(len(parts))]


def _accessions(name: str) -> list[str]:
    """The fields of an id such as sp|P69905|HBA_HUMAN, also without a version number."""
    fields = [f.casefold() for f in name.split("|") if not _DATABASE_TAG.fullmatch(f)]
    return fields + [found[1] for f in fields if (found := re.fullmatch(r"(.*\d{4})\.\d+", f))]
