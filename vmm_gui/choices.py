"""The algorithms and settings chosen on a page, as kept in `AppState.options`.

Options come back from workspace files, so whatever is unknown or out of range is passed over.
"""

import re
from collections.abc import Iterable
from contextlib import suppress

from vmm_core.errors import SettingError
from vmm_core.evaluation.spec import ModelSpec, Task
from vmm_core.models.base import Model
from vmm_core.models.registry import ALGORITHMS, model_class
from vmm_core.models.settings import ADAPTIVE, Setting, Value, format_value
from vmm_gui.state import AppState


def algorithm_groups() -> dict[str, list[type[Model]]]:
    """Every algorithm, under the heading that lists show it with."""
    models = [model_class(name) for name in ALGORITHMS]
    return {
        "New": [model for model in models if not model.in_paper],
        "From the paper": [model for model in models if model.in_paper],
    }


def best_algorithm(state: AppState) -> str:
    """The algorithm that predicts the selected kind of data best."""
    sequence = next(iter(state.selection or state.sequences), None)
    return "match" if sequence is not None and sequence.kind == "fasta" else "mixture"


def parse_values(setting: Setting, text: str) -> tuple[Value, ...]:
    """The values in a list typed with commas, semicolons or spaces."""
    values = tuple(setting.check(word) for word in re.split(r"[\s,;]+", text) if word)
    if not values:
        raise SettingError(f"{setting.name} needs a value.")
    return tuple(dict.fromkeys(values))


def format_values(values: Iterable[Value]) -> str:
    return ", ".join(map(format_value, values))


class ModelChoices:
    """One page's settings for every algorithm. Its options' keys start with `scope`."""

    def __init__(self, state: AppState, scope: str, task: Task) -> None:
        self.state, self.scope, self.task = state, scope, task

    @property
    def tune(self) -> bool:
        return self.state.option(f"{self.scope}/tune", False)

    def set_tune(self, tune: bool) -> None:
        self.state.set_option(f"{self.scope}/tune", tune)

    def value(self, algorithm: str, setting: Setting) -> Value:
        if self.forced(setting):
            return True
        with suppress(SettingError):
            return setting.check(self.state.options.get(self._key(algorithm, setting)))
        return setting.default

    def forced(self, setting: Setting) -> bool:
        """With nothing to train on, a model has to keep learning."""
        untrained = self.state.option(f"{self.scope}/protocol", "") == "none"
        return untrained and setting.name == ADAPTIVE.name

    def applies(self, setting: Setting) -> bool:
        """Whether the setting can matter to the data that the page works on."""
        state = self.state
        data = state.documents if self.task == "classification" else state.selection
        return not setting.proteins_only or any(item.kind == "fasta" for item in data)

    def set_value(self, algorithm: str, setting: Setting, value: Value) -> None:
        self.state.set_option(self._key(algorithm, setting), value)

    def grid(self, algorithm: str, setting: Setting) -> tuple[Value, ...]:
        """What tuning tries: the edited grid, else the declared one, else the one value."""
        with suppress(SettingError):
            return parse_values(setting, self.state.option(self._grid_key(algorithm, setting), ""))
        return self.declared_grid(setting) or (self.value(algorithm, setting),)

    def set_grid(self, algorithm: str, setting: Setting, values: tuple[Value, ...]) -> None:
        self.state.set_option(self._grid_key(algorithm, setting), format_values(values))

    def declared_grid(self, setting: Setting) -> tuple[Value, ...]:
        return setting.prediction_grid if self.task == "prediction" else setting.classification_grid

    def tunable(self, setting: Setting) -> bool:
        return bool(self.declared_grid(setting)) or not isinstance(setting.default, bool)

    def searches(self, setting: Setting) -> bool:
        """Whether the setting now stands for a list of values."""
        return self.tune and self.tunable(setting)

    def reset(self, algorithm: str) -> None:
        self.adopt(ModelSpec(algorithm, tune=self.tune))

    def adopt(self, spec: ModelSpec) -> None:
        """Take over the settings of `spec`."""
        for setting in spec.model.settings:
            fixed = spec.settings.get(setting.name)
            grid = (fixed,) if spec.tune and fixed is not None else spec.grid.get(setting.name, ())
            self.set_value(spec.algorithm, setting, setting.default if fixed is None else fixed)
            self.set_grid(spec.algorithm, setting, grid)
        self.set_tune(spec.tune)

    def spec(self, algorithm: str) -> ModelSpec:
        """The choices in their shortest form, which leaves out defaults and declared grids."""
        settings, grid = {}, {}
        for setting in model_class(algorithm).settings:
            searched = self.searches(setting)
            values = (
                self.grid(algorithm, setting) if searched else (self.value(algorithm, setting),)
            )
            if values == ((searched and self.declared_grid(setting)) or (setting.default,)):
                continue
            if len(values) == 1:
                settings[setting.name] = values[0]
            else:
                grid[setting.name] = values
        return ModelSpec(algorithm, settings, self.tune, grid)

    def _key(self, algorithm: str, setting: Setting) -> str:
        return f"{self.scope}/{algorithm}/{setting.name}"

    def _grid_key(self, algorithm: str, setting: Setting) -> str:
        return f"{self._key(algorithm, setting)}/grid"
