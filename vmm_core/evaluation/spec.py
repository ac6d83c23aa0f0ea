"""A choice of algorithm and settings, some of which may be left to tuning."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from vmm_core.alphabet import Alphabet
from vmm_core.errors import SettingError
from vmm_core.models.base import Model
from vmm_core.models.registry import model_class
from vmm_core.models.settings import Settings, Value

Task: TypeAlias = Literal["prediction", "classification"]
Grid: TypeAlias = Mapping[str, tuple[Value, ...]]


@dataclass(frozen=True)
class ModelSpec:
    """An algorithm with the settings that were given. The others keep their defaults.

    With `tune`, the settings that were not given are searched: over the values in `grid` where
    it names them, and otherwise over their declared grids.
    """

    algorithm: str
    settings: Settings = field(default_factory=dict)
    tune: bool = False
    grid: Grid = field(default_factory=dict)

    def __post_init__(self) -> None:
        setting = self.model._setting
        settings = {name: setting(name).check(value) for name, value in self.settings.items()}
        grid = {name: tuple(map(setting(name).check, self.grid[name])) for name in self.grid}
        for name, values in grid.items():
            if not values:
                raise SettingError(f"The grid for {name} holds no value.")
            if name in settings:
                raise SettingError(f"{name} has both a fixed value and a grid; give one of them.")
        object.__setattr__(self, "settings", settings)
        object.__setattr__(self, "grid", grid)

    @property
    def model(self) -> type[Model]:
        return model_class(self.algorithm)

    def searched(self, task: Task) -> dict[str, tuple[Value, ...]]:
        """The values that tuning tries for each setting. Empty without `tune`."""
        if not self.tune:
            return {}
        axes = {
            setting.name: self.grid.get(setting.name) or getattr(setting, f"{task}_grid")
            for setting in self.model.settings
            if setting.name not in self.settings
        }
        return {name: tuple(dict.fromkeys(values)) for name, values in axes.items() if values}

    def candidates(self, task: Task, alphabet: Alphabet) -> list[dict[str, Value]]:
        """Each complete set of settings to choose from, less those that the alphabet rules out."""
        axes = self.searched(task)
        valid = []
        refusal = None
        for values in itertools.product(*axes.values()):
            model = self.model(**self.settings, **dict(zip(axes, values, strict=True)))
            model._adapt_to(alphabet)
            try:
                model._validate(len(alphabet))
            except SettingError as error:
                refusal = refusal or error
            else:
                valid.append(model.get_params())
        if refusal and not valid:
            raise refusal
        return valid
