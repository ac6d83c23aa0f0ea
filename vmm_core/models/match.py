"""Approximate contexts: weighted pointers into the training sequences."""

import numpy as np

from vmm_core.alphabet import PROTEIN, Alphabet
from vmm_core.arrays import Bytes, Codes, Floats, Int32s, Int64s, sequence_starts
from vmm_core.models.base import Model
from vmm_core.models.jit import kernel
from vmm_core.models.match_residues import substitution_odds
from vmm_core.models.predictor import Prediction, Predictor, Source, Trace
from vmm_core.models.settings import Setting
from vmm_core.progress import cancel_flag


class Match(Model):
    """Predicts from the training passages that resemble the context."""

    name = "match"
    title = "Approximate match"
    summary = (
        "Follows the training passages that resemble the recent past, even where they differ "
        "in places. The best choice for proteins."
    )
    in_paper = False
    settings = (
        Setting(
            "substitutions",
            "Similar residues match",
            True,
            "Count chemically similar amino acids as near matches. Only proteins use this.",
        ),
    )
    substitutions: bool

    def _adapt_to(self, alphabet: Alphabet) -> None:
        if alphabet.symbols != PROTEIN.symbols:
            self.substitutions = False

    def _train(self, training: Codes, size: int) -> Predictor:
        return _Pointers(training, size, self.substitutions and size == len(PROTEIN))

    def _memory(self, length: int, size: int) -> int:
        return 64 * length


class _Pointers(Predictor):
    def __init__(self, training: Codes, size: int, residues: bool) -> None:
        counts = np.bincount(training[training >= 0], minlength=size) + 0.5
        self._background = counts / counts.sum()
        table = substitution_odds() * self._background if residues else np.empty((0, 0))
        self._table = table / table.sum(axis=1, keepdims=True)
        self._training = training
        wide = training.astype(np.int64)
        keys = (np.roll(wide, 1) * size + np.roll(wide, 2)) * size + np.roll(wide, 3)
        places = np.flatnonzero(training >= 0)
        self._places = places[np.argsort(keys[places], kind="stable")]
        self._keys = keys[self._places]

    def _run(self, codes: Codes, full: bool) -> tuple[Trace, Floats, Floats]:
        trace = Trace(*np.full((2, len(codes)), np.nan), np.zeros(len(codes), np.int32))  # type: ignore
        last, lead = np.empty(len(self._background)), np.zeros(2)
        model = (self._training, self._keys, self._places, self._background, self._table)
        _follow(*model, codes, full, *trace, last, lead, cancel_flag())
        return trace, last, lead

    def losses(self, codes: Codes) -> Floats:
        return self._run(codes, False)[0].losses

    def trace(self, codes: Codes) -> Trace:
        return self._run(codes, True)[0]

    def predict(self, context: Codes) -> Prediction:
        trace, last, (place, weight) = self._run(np.append(context, np.int32(0)), True)
        source = None
        if trace.context_length[-1]:
            starts = sequence_starts(self._training)
            sequence = int(np.searchsorted(starts, place, "right")) - 1
            source = Source(sequence, int(place - starts[sequence]), float(weight))
        return Prediction(last, int(trace.context_length[-1]), source)


@kernel
def _follow(
    training: Codes,
    keys: Int64s,
    places: Int64s,
    background: Floats,
    table: Floats,
    codes: Codes,
    full: bool,
    losses: Floats,
    entropy: Floats,
    lengths: Int32s,
    last: Floats,
    lead: Floats,
    cancel: Bytes,
) -> None:
    size = len(background)
    at, age, weight = np.zeros(64, np.int64), np.zeros(64, np.int64), np.zeros(64)
    live = seen = 0
    for t in range(len(codes)):
        x = codes[t]
        if cancel[0]:
            return
        if x < 0:
            live = seen = 0
            continue
        if seen >= 3:
            key = (codes[t - 1] * size + codes[t - 2]) * size + codes[t - 3]
            first = np.searchsorted(keys, key)
            for i in range(first, min(first + 16, len(keys))):
                fresh = keys[i] == key and live < 64
                for p in range(live):
                    fresh = fresh and at[p] != places[i]
                if fresh:
                    at[live], age[live], weight[live] = places[i], 3, 0.02
                    live += 1
        seen += 1
        total = 1.0
        for p in range(live):
            total += weight[p]
        for s in range(0 if full else x, size if full else x + 1):
            mass = background[s]
            for p in range(live):
                y = training[at[p]]
                like = table[y, s] if len(table) else 0.2 * background[s] + 0.8 * (y == s)
                mass += weight[p] * like
            last[s] = mass / total
        losses[t] = -np.log2(last[x])
        if full:
            entropy[t] = lead[1] = 0.0
            for s in range(size):
                entropy[t] -= last[s] * np.log2(last[s])
            for p in range(live):
                if weight[p] > max(1.0, lead[1] * total):
                    lead[0], lead[1], lengths[t] = at[p], weight[p] / total, age[p]
        kept = 0
        for p in range(live):
            y = training[at[p]]
            like = table[y, x] if len(table) else 0.2 * background[x] + 0.8 * (y == x)
            w = 0.99 * weight[p] * like / (background[x] + 0.01 * last[x] * total)
            if w > 0.005 and training[at[p] + 1] >= 0:
                at[kept], age[kept], weight[kept] = at[p] + 1, age[p] + 1, w
                kept += 1
        live = kept
