"""Asking the blend of smoothed experts that `kn` and `mixture` both are."""

from contextlib import nullcontext

import numpy as np

from vmm_core.arrays import Codes, Floats
from vmm_core.models.adaptive_copies import Copies
from vmm_core.models.kn_features import RECALL
from vmm_core.models.kn_passes import Cursor, Knowledge, Task, blank_trace, new_cursor, run_pass
from vmm_core.models.mixture_views import new_sight
from vmm_core.models.predictor import Prediction, Predictor, Trace


class Blender(Predictor):
    """A model that is adaptive if it has `copies` of its tree to learn in."""

    def __init__(self, model: Knowledge, copies: Copies | None) -> None:
        self._model, self._copies = model, copies

    def study(self, codes: Codes) -> float:
        """Learn the weights on held-out codes, and return their bits. This is for training only."""
        trace = blank_trace(len(codes))
        self._pass(codes, trace, 0, len(codes), studying=True)
        return float(np.nansum(trace.losses))

    def losses(self, codes: Codes) -> Floats:
        trace = blank_trace(len(codes))
        self._pass(codes, trace, 0, len(codes))
        return trace.losses

    def trace(self, codes: Codes) -> Trace:
        trace = blank_trace(len(codes), len(codes))
        self._pass(codes, trace, 0, 0)
        return trace

    def predict(self, context: Codes) -> Prediction:
        """A frozen model only walks the context, but for the few symbols whose hits it recalls."""
        codes, last = np.append(context, np.int32(0)), len(context)
        first = 0 if self._copies else last - RECALL
        (_, _, blend, spread), multiple = self._pass(codes, blank_trace(len(codes)), first, last)
        return Prediction(multiple * spread.base + spread.extra, int(blend.rungs[0]["length"]))

    def _pass(
        self,
        codes: Codes,
        trace: Trace,
        predict_from: int,
        spread_from: int,
        studying: bool = False,
    ) -> tuple[Cursor, float]:
        model, adaptive = self._model, self._copies is not None
        teaching = adaptive or studying
        task = Task(0, len(codes), predict_from, spread_from, adaptive, adaptive, teaching)
        weights = model.weights.copy() if adaptive and not studying else model.weights
        cursor = new_cursor(model.views, new_sight(model.views))
        with self._copies.lend(codes) if self._copies else nullcontext(model.tree) as tree:
            return cursor, run_pass(model._replace(tree=tree), weights, task, cursor, codes, trace)
