"""The choices that define a classification experiment, apart from the algorithms."""

import re
from dataclasses import dataclass, field
from typing import Literal, TypeAlias, get_args

from vmm_core.encodings.sequence import Encoding
from vmm_core.errors import SettingError

LabelSource: TypeAlias = Literal["auto", "scop", "section", "file", "folder", "regex", "table"]
Level: TypeAlias = Literal["class", "fold", "superfamily", "family"]
Split: TypeAlias = Literal["random", "family", "superfamily"]

LEVELS: tuple[Level, ...] = get_args(Level)
SPLITS: tuple[Split, ...] = get_args(Split)


def depth(level: str) -> int:
    """How many parts of a SCOP classification name this level: 2 for a fold, such as a.1."""
    return get_args(Level).index(level) + 1


@dataclass(frozen=True)
class Design:
    """Where labels come from, which items take part, and how they are split."""

    labels: LabelSource = "auto"
    argument: str = ""
    """The pattern for `regex`, or the path for `table`."""
    level: Level = "fold"
    """It applies to SCOP labels only."""
    min_members: int = 10
    folds: int = 5
    seed: int = 0
    split: Split = "random"
    encoding: Encoding = field(default_factory=Encoding)
    keep_identical: bool = False
    """For a published set that must be scored as it stands, though its copies flatter."""

    def __post_init__(self) -> None:
        for name, value, known in (
            ("source of labels", self.labels, get_args(LabelSource)),
            ("level", self.level, LEVELS),
            ("split", self.split, SPLITS),
        ):
            if value not in known:
                raise SettingError(f"There is no {name} {value!r}; choose from {', '.join(known)}.")
        for name, number, least in (
            ("smallest class size", self.min_members, 1),
            ("number of folds", self.folds, 2),
            ("seed", self.seed, 0),
        ):
            if number < least:
                raise SettingError(f"The {name} must be at least {least}, not {number}.")
        if self.labels == "table" and not self.argument:
            raise SettingError("Choose the table that holds the labels.")
        if self.labels == "regex":
            _check_pattern(self.argument)


def _check_pattern(pattern: str) -> None:
    if not pattern:
        raise SettingError(r"Give a regular expression that finds the label, such as OS=(\w+ \w+).")
    try:
        re.compile(pattern)
    except (re.error, OverflowError) as error:
        raise SettingError(f"The regular expression {pattern} is wrong: {error}.") from error
