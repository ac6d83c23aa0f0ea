"""The options that choose algorithms and their settings, for every command that trains."""

import argparse
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from vmm_core.errors import SettingError
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.models.registry import ALGORITHMS, model_class

if TYPE_CHECKING:
    Subparsers: TypeAlias = argparse._SubParsersAction[argparse.ArgumentParser]
else:
    Subparsers = Any

_DEFAULT_ALGORITHM = "ppm-c"


def at_least(low: int) -> Callable[[str], int]:
    """An argparse type for whole numbers."""

    def parse(text: str) -> int:
        if not (text.isdecimal() and int(text) >= low):
            raise argparse.ArgumentTypeError(f"must be a whole number from {low} up, not {text!r}")
        return int(text)

    return parse


def add_model_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("model")
    group.add_argument(
        "-a",
        "--algorithm",
        metavar="NAMES",
        help=f"any of {', '.join(ALGORITHMS)}, with commas; or all (default: {_DEFAULT_ALGORITHM})",
    )
    group.add_argument(
        "-p",
        "--param",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="a setting, for each algorithm that has it, or for one as in ppm-c.order=5; repeats. "
        "`vmm algorithms` lists them",
    )
    group.add_argument(
        "--tune",
        action="store_true",
        help="choose the settings not given by cross-validation inside the training data",
    )
    group.add_argument(
        "--grid",
        action="append",
        default=[],
        metavar="KEY=V1,V2",
        help="the values that --tune tries for a setting, in place of the paper's; repeats",
    )
    group.add_argument(
        "--adaptive", action="store_true", help="keep learning while scoring each sequence"
    )
    group.add_argument(
        "-j",
        "--jobs",
        type=at_least(1),
        metavar="N",
        help="threads to use, which never changes a result (default: all cores)",
    )


def model_specs(args: argparse.Namespace) -> tuple[ModelSpec, ...]:
    """What the options of `add_model_options` ask for."""
    if args.grid and not args.tune:
        raise SettingError("--grid gives the values that tuning tries; add --tune.")
    names = _algorithms(args.algorithm, args.adaptive)
    settings: dict[str, dict[str, Any]] = {name: {} for name in names}
    grids: dict[str, dict[str, Any]] = {name: {} for name in names}
    for name, key, value in _assignments("--param", args.param, names):
        settings[name][key] = value
    for name, key, value in _assignments("--grid", args.grid, names):
        grids[name][key] = tuple(value.split(","))
    adaptive = {"adaptive": True} if args.adaptive else {}
    return tuple(ModelSpec(n, settings[n] | adaptive, args.tune, grids[n]) for n in names)


def refuse_with(option: str, args: argparse.Namespace, *others: str) -> None:
    """Raise if any of `others`, which `option` would make meaningless, was given."""
    for other in others:
        value = getattr(args, other.removeprefix("--").replace("-", "_"))
        if value is not None and value is not False and value != []:
            raise SettingError(f"{other} has no meaning with {option}; leave one of them out.")


def _has(algorithm: str, key: str) -> bool:
    return any(setting.name == key for setting in model_class(algorithm).settings)


def _algorithms(given: str | None, adaptive: bool) -> list[str]:
    text = (_DEFAULT_ALGORITHM if given is None else given).strip().lower()
    if text == "all":
        return [name for name in ALGORITHMS if not adaptive or _has(name, "adaptive")]
    names = list(dict.fromkeys(name.strip() for name in text.split(",")))
    for name in names:
        if not _has(name, "adaptive") and adaptive:
            able = ", ".join(_algorithms("all", adaptive))
            raise SettingError(f"{name} cannot keep learning; --adaptive works with {able}.")
    return names


def _assignments(
    option: str, texts: Sequence[str], names: Sequence[str]
) -> Iterator[tuple[str, str, str]]:
    """(algorithm, key, value), with those that name their algorithm last, so that they win."""
    for text in sorted(texts, key=lambda text: "." in text.partition("=")[0]):
        target, equals, value = text.partition("=")
        if not equals:
            raise SettingError(f"{option} takes KEY=VALUE, as in order=5, not {text!r}.")
        algorithm, _, key = target.strip().rpartition(".")
        key = key.replace("-", "_")
        if algorithm and algorithm not in names:
            raise SettingError(
                f"{option} {text} is for {algorithm}, which --algorithm does not name."
            )
        among = [algorithm] if algorithm else names
        takers = [name for name in among if _has(name, key)]
        if not takers and len(among) > 1:
            raise SettingError(f"None of {', '.join(among)} has a setting {key!r}.")
        # With no taker, the one algorithm refuses the key itself and lists its settings.
        yield from ((name, key, value) for name in takers or among)
