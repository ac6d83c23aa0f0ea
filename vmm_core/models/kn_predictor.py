"""Training and asking the blend of smoothed experts that `kn` and `mixture` both are."""

import itertools
from contextlib import nullcontext

import numpy as np

from vmm_core.arrays import Codes, Floats
from vmm_core.models.adaptive_tree import Copies, new_tree
from vmm_core.models.kn_blend import Blend, Spread, new_blend, new_spread
from vmm_core.models.kn_passes import Cursor, Knowledge, Task, new_cursor, run_pass
from vmm_core.models.kn_weights import FIRST_VIEW, starting_weights
from vmm_core.models.mixture_views import Views
from vmm_core.models.predictor import Prediction, Predictor, Trace
from vmm_core.progress import cancel_flag

CUTS = (0.25, 0.5, 0.75)
LESSON = 20_000


def train(training: Codes, size: int, views: Views, adaptive: bool) -> Predictor:
    """Grow the tree, stopping at each cut to learn the weights on what comes next."""
    length = len(training)
    tree = new_tree(length, views.rows, views.spare_edges(size))
    cursor = new_cursor(views, views.room())
    weights = starting_weights(FIRST_VIEW + len(views.clues)).copy()
    model = Knowledge(size, tree, views, cursor.room, weights)
    cuts = [0, *(int(cut * length) for cut in CUTS), length]
    for start, stop in itertools.pairwise(cuts):
        if start:
            _Blender(model, start, adaptive).study(training[start : min(stop, start + LESSON)])
        task = Task(start, stop, stop, stop, growing=True, adaptive=False, teaching=False)
        _run(model, weights, task, cursor, training, blank_trace(0, 0))
    return _Blender(model, length, adaptive)


def memory(length: int, adaptive: bool) -> int:
    """About the most bytes that the tree takes, with a working copy if adaptive."""
    return length * (600 if adaptive else 150)


class _Blender(Predictor):
    def __init__(self, model: Knowledge, trained: int, adaptive: bool) -> None:
        self._model = model
        self._adaptive = adaptive
        self._copies = Copies(model.tree, trained, model.views.spare_edges(model.size))

    def study(self, codes: Codes) -> None:
        """Learn the weights on held-out codes. Only `train` calls this."""
        self._pass(codes, blank_trace(len(codes), 0), 0, len(codes), studying=True)

    def losses(self, codes: Codes) -> Floats:
        trace = blank_trace(len(codes), 0)
        self._pass(codes, trace, 0, len(codes))
        return trace.losses

    def trace(self, codes: Codes) -> Trace:
        trace = blank_trace(len(codes), len(codes))
        self._pass(codes, trace, 0, 0)
        return trace

    def predict(self, context: Codes) -> Prediction:
        codes, last = np.append(context, np.int32(0)), len(context)
        first = 0 if self._adaptive else last
        blend, spread, multiple = self._pass(codes, blank_trace(len(codes), 0), first, last)
        return Prediction(multiple * spread.base + spread.extra, int(blend.rungs[0]["length"]))

    def _pass(
        self,
        codes: Codes,
        trace: Trace,
        predict_from: int,
        spread_from: int,
        studying: bool = False,
    ) -> tuple[Blend, Spread, float]:
        model, adaptive = self._model, self._adaptive
        task = Task(
            0, len(codes), predict_from, spread_from, adaptive, adaptive, adaptive or studying
        )
        weights = model.weights.copy() if adaptive and not studying else model.weights
        cursor = new_cursor(model.views, model.room)
        with self._copies.lend(codes) if adaptive else nullcontext(model.tree) as tree:
            return _run(model._replace(tree=tree), weights, task, cursor, codes, trace)


def _run(
    model: Knowledge, weights: Floats, task: Task, cursor: Cursor, codes: Codes, trace: Trace
) -> tuple[Blend, Spread, float]:
    blend, spread = new_blend(FIRST_VIEW + len(model.views.clues)), new_spread(model.size)
    multiple = run_pass(model, weights, task, cursor, codes, blend, spread, trace, cancel_flag())
    return blend, spread, multiple


def blank_trace(losses: int, others: int) -> Trace:
    return Trace(np.full(losses, np.nan), np.full(others, np.nan), np.zeros(others, np.int32))
