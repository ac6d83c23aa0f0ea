"""Telling beforehand whether a run will be quick enough to start unasked."""

import math

from vmm_core.evaluation.scores import ScoreRequest, ScoreRun
from vmm_core.evaluation.tuning import tuning_cost

QUICK_SECONDS = 2.0
_ASSUMED_RATE = 3e-6
"""Seconds a symbol, until an algorithm has been timed."""
_PER_MODEL = 500
"""The fixed cost of a model, as a number of symbols."""
_ENOUGH_TO_TIME = 30_000


class Pace:
    """Learns how fast each algorithm runs on this machine."""

    def __init__(self) -> None:
        self._rates: dict[str, float] = {}

    def is_quick(self, request: ScoreRequest) -> bool:
        return _work(request) * self._rates.get(_kernels(request), _ASSUMED_RATE) <= QUICK_SECONDS

    def record(self, run: ScoreRun) -> None:
        """The first run of an algorithm may have waited for the compiler, so it is not believed."""
        key, work = _kernels(run.request), _work(run.request)
        if key not in self._rates:
            self._rates[key] = min(_ASSUMED_RATE, run.seconds / work)
        elif work >= _ENOUGH_TO_TIME:
            self._rates[key] = run.seconds / work


def _kernels(request: ScoreRequest) -> str:
    spec = request.saved.spec if request.saved else request.specs[0]
    return f"{spec.algorithm} {spec.tune} {spec.settings.get('adaptive', False)}"


def _work(request: ScoreRequest) -> float:
    """About how many symbols are learned and scored."""
    number, protocol = len(request.sequences), request.protocol
    length = sum(len(sequence.codes) for sequence in request.sequences)
    if request.saved:
        return _PER_MODEL + length + sum(len(span.codes) for span in request.saved.fit.training)
    models, learned = {
        "half": (number, int(length * protocol.fraction)),
        "segments": (number * protocol.folds, length * (protocol.folds - 1)),
        "sequences": (protocol.folds, length * (protocol.folds - 1)),
        "train": (1, sum(len(sequence.codes) for sequence in request.training)),
        "none": (1, 0),
    }[protocol.name]
    learned += models * _PER_MODEL
    candidates = math.prod(map(len, request.specs[0].searched("prediction").values()))
    return length + learned + (tuning_cost(learned, candidates) if candidates > 1 else 0)
