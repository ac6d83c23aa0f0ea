"""The stored form of scoring results."""

import math

import numpy as np

from vmm_core.alphabet import Alphabet
from vmm_core.encodings.sequence import CodedSequence
from vmm_core.evaluation.protocols import Protocol
from vmm_core.evaluation.scores import ScoreRequest, ScoreRun, SequenceScore, Stretch
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.evaluation.training import Fit, SavedModel, Span, StoredSequence
from vmm_core.evaluation.tuning import Tuning
from vmm_core.storage import basics
from vmm_core.storage.archive import Json, expect, text, whole
from vmm_core.storage.catalog import CatalogReader, CatalogWriter, Numbered, Numbering


class ScoreWriter:
    """Dumps runs and saved models. Their fits are stored once, in `fit.entries`."""

    def __init__(self, writer: CatalogWriter) -> None:
        self._writer = writer
        self.fit = Numbering[Fit](self._dump_fit)

    def run(self, run: ScoreRun) -> Json:
        request, writer = run.request, self._writer
        return {
            "sequences": writer.sequence.each(request.sequences),
            "specs": [basics.dump_spec(spec) for spec in request.specs],
            "protocol": {
                "name": request.protocol.name,
                "fraction": request.protocol.fraction,
                "folds": request.protocol.folds,
                "seed": request.protocol.seed,
            },
            "training": writer.sequence.each(request.training),
            "saved": self.saved(request.saved),
            "loaded": writer.document.each(request.loaded),
            "scores": [self._dump_score(score) for score in run.scores],
            "seconds": run.seconds,
        }

    def saved(self, saved: SavedModel | None) -> Json:
        return saved and {
            "fit": self.fit(saved.fit),
            "kind": saved.kind,
            "encoding": basics.dump_encoding(saved.encoding),
            "path": saved.path,
        }

    def _dump_score(self, score: SequenceScore) -> Json:
        return {
            "sequence": self._writer.sequence(score.sequence),
            "losses": self._writer.add(score.losses),
            "entropy": self._writer.add(score.entropy),
            "context_length": self._writer.add(score.context_length),
            "stretches": [[start, stop, self.fit(fit)] for start, stop, fit in score.stretches],
            "zero_order": None if math.isnan(score.zero_order) else score.zero_order,
            "error": score.error,
            "unsuited": score.unsuited,
        }

    def _dump_fit(self, fit: Fit) -> Json:
        return {
            "algorithm": fit.algorithm,
            "settings": dict(fit.settings),
            "alphabet": self._writer.alphabet(fit.alphabet),
            "training": [self._dump_span(span) for span in fit.training],
            "tuning": fit.tuning
            and {
                "candidates": [dict(settings) for settings in fit.tuning.candidates],
                "losses": self._writer.add(fit.tuning.losses),
            },
        }

    def _dump_span(self, span: Span) -> Json:
        if isinstance(span.sequence, CodedSequence):
            return [self._writer.sequence(span.sequence), span.start, span.stop]
        return {"name": span.sequence.name, "codes": self._writer.add(span.codes)}


class ScoreReader:
    def __init__(self, reader: CatalogReader, fits: Json) -> None:
        self._reader = reader
        self._archive = reader.archive
        self._fit = Numbered(map(self._load_fit, fits))

    def run(self, entry: Json) -> ScoreRun:
        protocol = entry["protocol"]
        request = ScoreRequest(
            self._reader.sequence.each(entry["sequences"]),
            tuple(map(basics.load_spec, entry["specs"])),
            Protocol(
                protocol["name"],
                float(protocol["fraction"]),
                whole(protocol["folds"]),
                whole(protocol["seed"]),
            ),
            self._reader.sequence.each(entry["training"]),
            self.saved(entry["saved"]),
            self._reader.document.each(entry["loaded"]),
        )
        specs = (request.saved.spec,) if request.saved else request.specs
        pairs = zip(entry["scores"], specs * len(request.sequences), strict=True)
        scores = tuple(self._load_score(score, spec) for score, spec in pairs)
        return ScoreRun(request, scores, float(entry["seconds"]))

    def saved(self, entry: Json) -> SavedModel | None:
        if entry is None:
            return None
        return SavedModel(
            self._fit(entry["fit"]),
            entry["kind"] and basics.load_kind(entry["kind"]),
            basics.load_encoding(entry["encoding"]),
            text(entry["path"]),
        )

    def _load_score(self, entry: Json, spec: ModelSpec) -> SequenceScore:
        sequence = self._reader.sequence(entry["sequence"])
        length = len(sequence)
        stretches = tuple(
            Stretch(whole(start), whole(stop, start, length), self._fit(fit))
            for start, stop, fit in entry["stretches"]
        )
        expect(all(stretch.fit.alphabet == sequence.alphabet for stretch in stretches))
        return SequenceScore(
            sequence,
            spec,
            self._archive.array(entry["losses"], np.float64, length),
            self._archive.optional(entry["entropy"], np.float64, length),
            self._archive.optional(entry["context_length"], np.int32, length),
            stretches,
            math.nan if entry["zero_order"] is None else float(entry["zero_order"]),
            entry["error"] and text(entry["error"]),
            bool(entry["unsuited"]),
        )

    def _load_fit(self, entry: Json) -> Fit:
        alphabet = self._reader.alphabet(entry["alphabet"])

        def checked(settings: Json) -> Json:
            return ModelSpec(entry["algorithm"], settings).settings

        tuning = None
        if stored := entry["tuning"]:
            candidates = tuple(map(checked, stored["candidates"]))
            tuning = Tuning(
                candidates, self._archive.array(stored["losses"], np.float64, len(candidates))
            )
        training = tuple(self._load_span(span, alphabet) for span in entry["training"])
        return Fit(entry["algorithm"], checked(entry["settings"]), alphabet, training, tuning)

    def _load_span(self, entry: Json, alphabet: Alphabet) -> Span:
        if isinstance(entry, dict):
            codes = basics.load_codes(self._archive, entry["codes"], alphabet)
            return Span.whole(StoredSequence(text(entry["name"]), codes))
        number, start, stop = entry
        sequence = self._reader.sequence(number)
        expect(sequence.alphabet == alphabet)
        return Span(sequence, whole(start), whole(stop, start, len(sequence)))
