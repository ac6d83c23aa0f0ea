"""From the choices in a panel to a `ScoreRequest`, and from a request back to words."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from vmm_core.encodings.sequence import CodedSequence
from vmm_core.errors import SettingError
from vmm_core.evaluation.protocols import Protocol
from vmm_core.evaluation.scores import ScoreRequest
from vmm_core.evaluation.spec import ModelSpec
from vmm_gui.library.model import by_document
from vmm_gui.state import AppState

SAVED = "saved"
"""Listed with the protocols, for a model that comes from a file."""


class TrainingChoices:
    """What one page trains on. Its options' keys start with `scope`."""

    def __init__(self, state: AppState, scope: str) -> None:
        self.state, self.scope = state, scope

    @property
    def name(self) -> str:
        """A protocol's name, or `SAVED`."""
        return (
            SAVED
            if self.state.option(f"{self.scope}/protocol", "") == SAVED
            else self.protocol.name
        )

    @property
    def protocol(self) -> Protocol:
        """Only the fields that the protocol reads differ from their defaults."""
        option, scope = self.state.option, self.scope
        name: Any = option(f"{scope}/protocol", "") or option("suggested protocol", "")
        with suppress(SettingError):
            protocol = Protocol(name or "half")
            if protocol.name == "half":
                return replace(protocol, fraction=option(f"{scope}/fraction", protocol.fraction))
            if protocol.name in ("segments", "sequences"):
                protocol = replace(protocol, folds=option(f"{scope}/folds", protocol.folds))
            if protocol.name == "sequences":
                protocol = replace(protocol, seed=option(f"{scope}/seed", protocol.seed))
            return protocol
        return Protocol()

    def choose(self, field: str, value: object) -> None:
        """`field` is `protocol`, or a field of `Protocol`."""
        self.state.set_option(f"{self.scope}/{field}", value)

    def adopt(self, request: ScoreRequest) -> None:
        protocol = request.protocol
        self.choose("protocol", protocol.name)
        for field in ("fraction", "folds", "seed"):
            self.choose(field, getattr(protocol, field))
        if protocol.name == "train":
            self.state.set_training(request.training)

    def obstacle(self, sequences: Sequence[CodedSequence]) -> str | None:
        """What the user must do before these can be scored."""
        if not sequences:
            return "Select a file or a sequence in the library."
        if self.name == SAVED and self.state.saved is None:
            return "Open a saved model."
        if self.name == "train" and not self.state.training:
            return "Choose the sequences to train on."
        if self.name == "sequences" and len(sequences) < 2:
            return "Select at least two sequences to cross-validate, or train on something else."
        return None

    def request(
        self, sequences: tuple[CodedSequence, ...], specs: tuple[ModelSpec, ...]
    ) -> ScoreRequest:
        state = self.state
        if self.name == SAVED:
            return ScoreRequest(sequences, saved=state.saved, loaded=state.documents)
        training = state.training if self.name == "train" else ()
        return ScoreRequest(sequences, specs, self.protocol, training, loaded=state.documents)


def same_settings(first: ScoreRequest, second: ScoreRequest) -> bool:
    """Whether two requests differ in nothing but what they score."""
    return replace(first, sequences=()) == replace(second, sequences=())


def outdated(request: ScoreRequest, state: AppState) -> bool:
    """Whether the request's sequences have since been encoded in another way."""
    groups = by_document(state.documents, state.sequences)
    firsts = {document: sequences[0] for document, sequences in groups.items()}
    samples = {s.document: s for s in request.sequences}
    return any(
        (now.encoding, now.alphabet) != (then.encoding, then.alphabet)
        for document, then in samples.items()
        if (now := firsts.get(document)) is not None
    )
