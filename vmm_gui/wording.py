"""Sequences, settings and training in the window's words."""

from collections.abc import Sequence
from pathlib import PurePath

from vmm_core.encodings.sequence import CodedSequence
from vmm_core.evaluation.scores import ScoreRequest, SequenceScore
from vmm_core.models.registry import model_class
from vmm_core.models.settings import Settings, format_value
from vmm_gui.widgets.text import count

PART_NAMES = {"midi": "channel", "fasta": "record", "tokens": "line", "bytes": "sequence"}


def short_name(sequence: CodedSequence) -> str:
    """Its name in a narrow list: without the start that all channels or UniProt records share."""
    return sequence.name.removeprefix("Channel " if sequence.kind == "midi" else "sp|")


def describe_settings(algorithm: str, settings: Settings, *, every: bool = False) -> str:
    """A switch that is off by default goes without saying, unless `every` setting is wanted.

    >>> describe_settings("ppm-c", {"order": 5, "exclusion": False, "adaptive": False})
    'longest context 5, exclusion off'
    """
    words = []
    for setting in model_class(algorithm).settings:
        value, label = settings.get(setting.name), setting.label.lower()
        if isinstance(value, bool):
            if value or setting.default or every:
                words.append(f"{label} {'on' if value else 'off'}")
        elif value is not None:
            words.append(f"{label} {format_value(value)}")
    return ", ".join(words)


def describe_model(algorithm: str, settings: Settings) -> str:
    """
    >>> describe_model("de-ctw", {"order": 8}), describe_model("lz78", {})
    ('DE-CTW: longest context 8', 'LZ78')
    """
    parts = (model_class(algorithm).title, describe_settings(algorithm, settings))
    return ": ".join(filter(None, parts))


def left_out(scores: Sequence[SequenceScore]) -> str:
    """What an export of these scores has no rows for."""
    failed = sum(1 for score in scores if score.error)
    return f"It leaves out {failed:,} of {len(scores):,} that could not be scored." * bool(failed)


def describe_training(request: ScoreRequest) -> str:
    protocol = request.protocol
    if request.saved:
        return f"The saved model {PurePath(request.saved.path).name}"
    return {
        "half": f"Trained on the first {protocol.fraction * 100:g}%",
        "segments": f"Each of {protocol.folds} segments from the rest",
        "sequences": f"Cross-validated in {protocol.folds} folds, seed {protocol.seed}",
        "train": f"Trained on {count(len(request.training), 'chosen sequence')}",
        "none": "No training, learning as it goes",
    }[protocol.name]
