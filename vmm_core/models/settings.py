"""The declaration of a setting, from which forms, flags, validation and tuning all work."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import TypeAlias

import numpy as np

from vmm_core.errors import SettingError

Value: TypeAlias = bool | int | float
Settings: TypeAlias = Mapping[str, Value]

_TRUTH = {"true": True, "yes": True, "on": True, "1": True} | dict.fromkeys(
    ("false", "no", "off", "0"), False
)


@dataclass(frozen=True)
class Setting:
    """One setting of an algorithm. Its type is that of its default; the bounds are inclusive."""

    name: str
    label: str
    default: Value
    help: str
    low: float = 0
    high: float = math.inf
    prediction_grid: tuple[Value, ...] = ()
    """The values that tuning tries for prediction (the paper's Table 8)."""
    classification_grid: tuple[Value, ...] = ()
    """The values that tuning tries for classification (Table 9)."""
    proteins_only: bool = False
    """Whether it has no effect on other data."""

    def check(self, value: object) -> Value:
        """The value in this setting's type. Text, as typed on a command line, is parsed."""
        if isinstance(self.default, bool):
            truth = _TRUTH.get(str(value).strip().lower())
            if truth is None:
                raise SettingError(f"{self.name} must be true or false, not {value!r}.")
            return truth
        whole = isinstance(self.default, int)
        number = _number(value)
        if not (math.isfinite(number) and self.low <= number <= self.high) or (
            whole and not number.is_integer()
        ):
            kind = "a whole number" if whole else "a number"
            span = f"from {self.low:.10g} " + (
                "up" if self.high == math.inf else f"to {self.high:.10g}"
            )
            raise SettingError(f"{self.name} must be {kind} {span}, not {value!r}.")
        return int(number) if whole else number


def _number(value: object) -> float:
    if isinstance(value, bool | np.bool_) or not isinstance(value, str | Real):
        return math.nan
    try:
        return float(value)
    except (ValueError, OverflowError):
        return math.nan


def format_value(value: Value) -> str:
    """A value as `--param` reads it back."""
    return str(value).lower()


def format_settings(settings: Settings) -> str:
    """
    >>> format_settings({"order": 5, "exclusion": True})
    'order=5 exclusion=true'
    """
    return " ".join(f"{name}={format_value(value)}" for name, value in settings.items())


ADAPTIVE = Setting(
    "adaptive",
    "Keep learning",
    False,
    "Keep learning while scoring, and blend in a model of the sequence so far. "
    "Each sequence starts again from the trained model.",
)
