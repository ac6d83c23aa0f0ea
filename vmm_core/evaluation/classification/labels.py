"""Finding each item's label."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import NamedTuple

from vmm_core.evaluation.classification.design import Design, LabelSource, depth
from vmm_core.evaluation.classification.items import Item
from vmm_core.formats.document import Notice
from vmm_core.formats.label_table import read_label_table

SOURCE_TITLES: Mapping[LabelSource, str] = {
    "scop": "SCOP classification in the header",
    "section": "FOLD(n) or TYPE(n) lines",
    "file": "file name",
    "folder": "folder name",
    "regex": "regular expression on the header",
    "table": "table of ids and labels",
}

_SCOP = re.compile(r"(?:^|[\s/|])([a-l](?:\.\d+){1,3})(?=$|[\s/|,;\x01])")
_SCOP_CLASS = re.compile(r"[deg]\d\w{3}[\w.]{2}[\s/]+([a-l])(?=$|\s)")
_SECTION = re.compile(r"\s*(FOLD|TYPE)\s*\(\s*0*(\d+)\s*\)(.*)", re.IGNORECASE | re.DOTALL)


class Labels(NamedTuple):
    """A label for each item, empty where there is none."""

    values: list[str]
    notices: tuple[Notice, ...] = ()


def lineage(item: Item) -> tuple[str, ...]:
    """The parts of the SCOP classification in a record's header, as far as it goes."""
    record = item.record
    found = record and (_SCOP.search(record.header) or _SCOP_CLASS.match(record.header))
    return tuple(found[1].split(".")) if found else ()


def scop_name(item: Item, level: str) -> str:
    """The item's SCOP class, fold, superfamily or family; empty if its header stops short."""
    parts, wanted = lineage(item), depth(level)
    return ".".join(parts[:wanted]) if len(parts) >= wanted else ""


def detect_source(items: Sequence[Item]) -> LabelSource | None:
    """The first source that labels most of the items and can tell some apart, if one does."""
    if 2 * sum(bool(lineage(item)) for item in items) > len(items):
        return "scop"
    if any((record := item.record) and record.section for item in items):
        return "section"
    files = {item.file for item in items}
    folders = {_folder(file) for file in files}
    if len(folders) > 1:
        return "folder"
    if 1 < len(files) < len(items):
        return "file"
    return "scop" if any(map(lineage, items)) else None


def find_labels(items: Sequence[Item], design: Design) -> Labels:
    """Label training and test items in one call, so that their labels match."""
    if design.labels == "scop":
        return Labels([scop_name(item, design.level) for item in items])
    if design.labels == "section":
        return Labels(_sections(items))
    if design.labels == "regex":
        pattern = re.compile(design.argument)
        return Labels([_matched(pattern, item.header) for item in items])
    if design.labels == "table":
        ids = list(map(_table_id, items))
        table = read_label_table(design.argument, ids)
        return Labels([table.label_of(name) or "" for name in ids], table.notices)
    name = _folder if design.labels == "folder" else _stem
    names = {file: name(file) for file in {item.file for item in items}}
    return Labels([names[item.file] for item in items])


def natural_key(label: str) -> tuple[list[tuple[str, int, str]], str]:
    """A sort key that reads numbers as numbers.

    >>> sorted(["a.10", "B", "a.2"], key=natural_key)
    ['a.2', 'a.10', 'B']
    """
    pairs = re.findall(r"(\D*)0*(\d*)", label.casefold())
    return [(text, len(digits), digits) for text, digits in pairs], label


def _folder(file: str) -> str:
    return PurePath(os.path.abspath(file)).parent.name


def _stem(file: str) -> str:
    path = PurePath(file)
    return PurePath(path.stem).stem if path.suffix.lower() == ".gz" else path.stem


def _sections(items: Sequence[Item]) -> list[str]:
    """The number alone names a section. Its first description is kept, whatever others say."""
    lines = [record.section if (record := item.record) else "" for item in items]
    titles: dict[str, str] = {}
    labels = {}
    for line in dict.fromkeys(lines):
        found = _SECTION.match(line)
        key, description = (f"{found[1].upper()}({found[2]})", found[3]) if found else (line, "")
        labels[line] = titles.setdefault(key, " ".join([key, *description.split()]))
    return [labels[line] for line in lines]


def _matched(pattern: re.Pattern[str], text: str) -> str:
    """The first group that took part in the match, or all of it where the pattern has none."""
    found = pattern.search(text)
    if not found:
        return ""
    return next(filter(None, found.groups() or (found[0],)), "").strip()


def _table_id(item: Item) -> str:
    """The name under which a table lists an item."""
    if item.sequences[0].kind in ("midi", "bytes"):
        return item.file
    return item.name.split()[0] if item.record else item.name
