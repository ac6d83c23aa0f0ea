"""Bringing new sequences into the encoding and the alphabet of a saved model."""

from collections.abc import Sequence

from vmm_core.encodings.encode import encode, recode
from vmm_core.encodings.sequence import CodedSequence
from vmm_core.evaluation.protocols import Refusal
from vmm_core.evaluation.training import SavedModel
from vmm_core.formats.document import Document

_KINDS = {"midi": "MIDI", "fasta": "proteins", "bytes": "bytes", "tokens": "tokens"}


def recode_for(
    saved: SavedModel, sequences: Sequence[CodedSequence]
) -> tuple[list[CodedSequence], list[Refusal]]:
    """The sequences as the model reads them, and a refusal for each that it cannot read.

    A symbol outside the model's alphabet keeps its position and is not scored.
    """
    encoded: dict[Document, list[CodedSequence]] = {}
    recoded, refusals = [], []
    for index, sequence in enumerate(sequences):
        if saved.kind not in (None, sequence.kind):
            trained, given = (_KINDS[str(kind)] for kind in (saved.kind, sequence.kind))
            reason = f"The model was trained on {trained}, and cannot score {given}."
            refusals.append(Refusal(index, reason))
            recoded.append(sequence)
            continue
        if saved.encoding and saved.encoding != sequence.encoding:
            if sequence.document not in encoded:
                encoded[sequence.document] = encode([sequence.document], saved.encoding)
            sequence = encoded[sequence.document][sequence.index]
        recoded.append(recode(sequence, saved.fit.alphabet))
        if not (recoded[-1].codes >= 0).any():
            refusals.append(Refusal(index, "None of its symbols is in the model's alphabet."))
    return recoded, refusals
