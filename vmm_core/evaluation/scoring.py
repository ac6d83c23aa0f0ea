"""Training and scoring under a protocol: the work behind `vmm score` and the Run button."""

import os
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Codes, Floats, Int32s, pack
from vmm_core.encodings.sequence import CodedSequence
from vmm_core.errors import LimitError, SequenceError, SettingError, VMMError
from vmm_core.evaluation.parallel import run_tasks
from vmm_core.evaluation.protocols import Refusal, Split, Target, plan_splits
from vmm_core.evaluation.saved import recode_for
from vmm_core.evaluation.scores import ScoreRequest, ScoreRun, SequenceScore, Stretch
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.evaluation.training import Fit, Span
from vmm_core.evaluation.tuning import cross_validate, tuning_cost
from vmm_core.models.predictor import Predictor
from vmm_core.models.settings import Settings
from vmm_core.progress import Progress

_BATCH = 200_000
"""Short sequences go to a kernel together, about this many symbols at a time."""


class _Task(NamedTuple):
    spec: int
    split: Split
    candidates: list[Settings]


class _Scored(NamedTuple):
    """The values of one target."""

    stretch: Stretch
    zero_order_bits: float
    losses: Floats
    entropy: Floats | None
    context_length: Int32s | None


def score(
    request: ScoreRequest,
    *,
    detail: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> ScoreRun:
    """Carry out a request. `detail` adds the entropy and the context length of each symbol.

    A sequence or an algorithm that fails is marked in its own scores, and stops nothing else.
    """
    started = time.perf_counter()
    watcher = progress or Progress()
    sequences, specs, plan = _plan(request)
    outcomes: dict[tuple[int, int], list[_Scored | VMMError]] = defaultdict(list)
    tasks = []
    for number, spec in enumerate(specs):
        for item in _tasks(number, spec, plan):
            if isinstance(item, _Task):
                tasks.append(item)
            else:
                outcomes[item[0], number].append(item[1])
    watcher.expect(sum(map(_cost, tasks)), "Training and scoring")
    # Where tasks are too few to fill the cores, the folds of each one's tuning fill them.
    few = len(tasks) < (jobs or os.cpu_count() or 1)

    def work(task: _Task) -> Sequence[_Scored | VMMError]:
        try:
            fit = _choose(specs[task.spec], task, jobs if few else 1, watcher)
            return list(_score_split(fit, task.split.targets, sequences, detail, watcher))
        except VMMError as error:
            return [error.with_traceback(None)] * len(task.split.targets)
        except MemoryError:
            return [LimitError("The model does not fit in memory.")] * len(task.split.targets)

    for task, results in zip(tasks, run_tasks(work, tasks, jobs, watcher), strict=True):
        for target, result in zip(task.split.targets, results, strict=True):
            outcomes[target.sequence, task.spec].append(result)
    scores = tuple(
        _assemble(sequence, spec, outcomes.pop((index, number)), detail)
        for index, sequence in enumerate(sequences)
        for number, spec in enumerate(specs)
    )
    return ScoreRun(request, scores, time.perf_counter() - started)


def _plan(
    request: ScoreRequest,
) -> tuple[Sequence[CodedSequence], Sequence[ModelSpec], list[Split | Refusal]]:
    if request.saved is not None:
        sequences, refusals = recode_for(request.saved, request.sequences)
        refused = {refusal.sequence for refusal in refusals}
        targets = tuple(Target(i, 0, len(s)) for i, s in enumerate(sequences) if i not in refused)
        split = Split(request.saved.fit.alphabet, request.saved.fit.training, targets)
        return sequences, [request.saved.spec], [*refusals, *([split] if targets else [])]
    if request.protocol.name == "none":
        _require_adaptive(request.specs)
    training = [Span.whole(sequence) for sequence in request.training]
    return (
        request.sequences,
        request.specs,
        list(plan_splits(request.sequences, request.protocol, training)),
    )


def _require_adaptive(specs: Sequence[ModelSpec]) -> None:
    for spec in specs:
        if not spec.settings.get("adaptive"):
            raise SettingError(
                f"With nothing to train on, {spec.algorithm} can only guess. "
                "Choose an adaptive model, which keeps learning as it scores."
            )


def _tasks(
    number: int, spec: ModelSpec, plan: Sequence[Split | Refusal]
) -> Iterator[_Task | tuple[int, VMMError]]:
    """A task for each split, or else the error of each sequence that it would have scored."""
    known: dict[object, list[Settings]] = {}
    for item in plan:
        if isinstance(item, Refusal):
            yield item.sequence, SequenceError(item.reason)
            continue
        try:
            if item.alphabet not in known:
                known[item.alphabet] = list(spec.candidates("prediction", item.alphabet))
        except SettingError as error:
            yield from ((target.sequence, error) for target in item.targets)
        else:
            yield _Task(number, item, known[item.alphabet])


def _length(spans: Sequence[Span] | Sequence[Target]) -> int:
    return sum(span.stop - span.start for span in spans)


def _cost(task: _Task) -> float:
    training = _length(task.split.training)
    tuning = tuning_cost(training, len(task.candidates)) if len(task.candidates) > 1 else 0
    return tuning + training + _length(task.split.targets)


def _choose(spec: ModelSpec, task: _Task, jobs: int | None, progress: Progress) -> Fit:
    alphabet, training, _ = task.split
    fit = Fit(spec.algorithm, task.candidates[0], alphabet, training)
    if len(task.candidates) == 1:
        return fit
    codes = [span.codes for span in training]
    tuning = cross_validate(spec, task.candidates, len(alphabet), codes, jobs, progress)
    return replace(fit, settings=tuning.chosen, tuning=tuning)


def _score_split(
    fit: Fit,
    targets: Sequence[Target],
    sequences: Sequence[CodedSequence],
    detail: bool,
    progress: Progress,
) -> Iterator[_Scored]:
    predictor = fit.train()
    zero_order = _zero_order_losses(fit)
    progress.advance(_length(fit.training))
    for batch in _batches(targets):
        codes = [sequences[index].codes[start:stop] for index, start, stop in batch]
        losses, entropy, context_length = _apply(predictor, pack(codes), detail)
        offset = 0
        for target, own in zip(batch, codes, strict=True):
            window = slice(offset, offset + len(own))
            yield _Scored(
                Stretch(target.start, target.stop, fit),
                float(zero_order[own].sum()),
                losses[window],
                None if entropy is None else entropy[window],
                None if context_length is None else context_length[window],
            )
            offset += len(own) + 1
        progress.advance(_length(batch))


def _apply(
    predictor: Predictor, codes: Codes, detail: bool
) -> tuple[Floats, Floats | None, Int32s | None]:
    return predictor.trace(codes) if detail else (predictor.losses(codes), None, None)


def _batches(targets: Sequence[Target]) -> Iterator[list[Target]]:
    batch: list[Target] = []
    length = 0
    for target in targets:
        batch.append(target)
        length += target.stop - target.start
        if length >= _BATCH:
            yield batch
            batch, length = [], 0
    if batch:
        yield batch


def _zero_order_losses(fit: Fit) -> Floats:
    """The loss of each code, and a last entry of 0 that the unscored code, -1, indexes."""
    training = pack(span.codes for span in fit.training)
    counts = np.bincount(training[training >= 0], minlength=len(fit.alphabet)) + 0.5
    return np.append(np.log2(counts.sum() / counts), 0.0)


def _assemble(
    sequence: CodedSequence, spec: ModelSpec, outcomes: list[_Scored | VMMError], detail: bool
) -> SequenceScore:
    losses = np.full(len(sequence), np.nan)
    for outcome in outcomes:
        if isinstance(outcome, VMMError):
            unsuited = isinstance(outcome, SequenceError)
            return SequenceScore(sequence, spec, losses, error=str(outcome), unsuited=unsuited)
    parts = [outcome for outcome in outcomes if isinstance(outcome, _Scored)]
    entropy = losses.copy() if detail else None
    context_length = np.zeros(len(sequence), np.int32) if detail else None
    for part in parts:
        window = slice(part.stretch.start, part.stretch.stop)
        losses[window] = part.losses
        if entropy is not None and context_length is not None and part.context_length is not None:
            entropy[window] = part.entropy
            context_length[window] = part.context_length
    zero_order = sum(part.zero_order_bits for part in parts) / np.count_nonzero(~np.isnan(losses))
    stretches = tuple(part.stretch for part in parts)
    return SequenceScore(
        sequence, spec, losses, entropy, context_length, stretches, float(zero_order)
    )
