"""Finding a sequence in a run, and naming the run."""

from typing import NamedTuple, TypeAlias
from weakref import WeakKeyDictionary

from vmm_core.encodings.sequence import CodedSequence, Encoding
from vmm_core.evaluation.scores import ScoreRequest, ScoreRun, SequenceScore
from vmm_core.formats.document import Document
from vmm_core.models.settings import Setting, Value, format_value

_Key: TypeAlias = tuple[Document, int, Encoding | None]
_indexes: WeakKeyDictionary[ScoreRun, dict[_Key, SequenceScore]] = WeakKeyDictionary()


class Result(NamedTuple):
    run: ScoreRun
    score: SequenceScore


def find_score(run: ScoreRun | None, sequence: CodedSequence) -> SequenceScore | None:
    """A run's score of a sequence, also if that was encoded again in the same way since."""
    if run is None:
        return None
    if run not in _indexes:
        # A saved model may score another encoding than the one that it was asked about.
        asked = zip(run.request.sequences, run.scores, strict=False)
        index = {_key(own): score for own, score in asked if own.part is score.sequence.part}
        _indexes[run] = index | {_key(score.sequence): score for score in run.scores}
    return _indexes[run].get(_key(sequence))


def _key(sequence: CodedSequence) -> _Key:
    return sequence.document, sequence.index, sequence.encoding


def model_name(*scores: SequenceScore) -> str:
    """The algorithm, with the settings that the user or tuning moved from their defaults."""
    spec = scores[0].spec
    model = spec.model
    used = [stretch.fit.settings for s in scores for stretch in s.stretches] or [spec.settings]
    if any(settings != used[0] for settings in used):
        return f"{model.title} (tuned)"
    changed = [
        _setting_words(setting, value)
        for setting in model.settings
        if (spec.tune or setting.name in spec.settings)
        and (value := used[0].get(setting.name, setting.default)) != setting.default
    ]
    return f"{model.title} ({', '.join(changed)})" if changed else model.title


def _setting_words(setting: Setting, value: Value) -> str:
    label = setting.label.lower()
    if isinstance(value, bool):
        return label if value else f"{label} off"
    return f"{label} {format_value(value)}"


def training_words(request: ScoreRequest) -> str:
    """What the model learned from, to follow its name."""
    protocol = request.protocol
    if request.saved is not None:
        return "from a saved model"
    if protocol.name == "half":
        share = "half" if protocol.fraction == 0.5 else f"{100 * protocol.fraction:g}%"
        return f"trained on the first {share}"
    if protocol.name == "segments":
        return f"trained on the rest, in {protocol.folds} segments"
    if protocol.name == "sequences":
        return f"cross-validated over {len(request.sequences):,} sequences"
    if protocol.name == "none":
        return "learning from the start"
    count = len(request.training)
    return f"trained on {request.training[0].name if count == 1 else f'{count:,} sequences'}"


def run_title(run: ScoreRun) -> str:
    sequences = run.request.sequences
    subject = sequences[0].name if len(sequences) == 1 else f"{len(sequences):,} sequences"
    return f"{model_name(*run.scores)} on {subject}, {training_words(run.request)}"


def run_names(results: list[Result]) -> list[str]:
    """Names that tell results apart, with their training only if that differs."""
    trainings = [training_words(result.run.request) for result in results]
    names = [model_name(result.score) for result in results]
    if len(set(trainings)) < 2:
        return names
    return [f"{name}, {training}" for name, training in zip(names, trainings, strict=True)]
