"""The base of all algorithms: settings, `fit`, and everything derived from a `Predictor`."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import ClassVar, NamedTuple, Self

import numpy as np

from vmm_core.alphabet import Alphabet, SequenceLike, encode_training
from vmm_core.arrays import Codes, Floats, mean_loss, pack
from vmm_core.errors import NotFittedError, SettingError
from vmm_core.memory import require_memory
from vmm_core.models.predictor import Prediction, Predictor, Trace
from vmm_core.models.settings import Setting, Settings, Value


class Fitted(NamedTuple):
    """All that `fit` leaves behind. The training codes are kept, since a model file holds them."""

    alphabet: Alphabet
    training: Codes
    predictor: Predictor
    settings: Settings


class Model(ABC):
    """A variable-order Markov model. The constructor takes its settings as keywords.

    An algorithm declares `settings` and implements `_train` and `_memory`. Each setting becomes
    an attribute. The methods with a leading underscore work on packed arrays, and serve the
    rest of this package only.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    summary: ClassVar[str]
    """One or two plain sentences for someone who has not read the paper."""
    in_paper: ClassVar[bool] = True
    settings: ClassVar[tuple[Setting, ...]] = ()

    def __init__(self, **settings: Value) -> None:
        for name in settings:
            self._setting(name)
        for setting in self.settings:
            setattr(self, setting.name, settings.get(setting.name, setting.default))
        self._state: Fitted | None = None

    def __repr__(self) -> str:
        settings = ", ".join(f"{name}={value!r}" for name, value in self.get_params().items())
        return f"{type(self).__name__}({settings})"

    def get_params(self, deep: bool = True) -> dict[str, Value]:
        """Every setting by name, as in scikit-learn."""
        return {setting.name: getattr(self, setting.name) for setting in self.settings}

    @property
    def alphabet(self) -> Alphabet:
        """The alphabet of the last `fit`."""
        return self._fitted.alphabet

    def fit(self, sequences: Iterable[SequenceLike], alphabet: Alphabet | None = None) -> Self:
        """Train afresh on a list of sequences. The alphabet defaults to the symbols in them."""
        alphabet, codes = encode_training(sequences, alphabet)
        training = pack(codes)
        resolved = copy.copy(self)
        resolved._adapt_to(alphabet)
        predictor = resolved._predictor(training, len(alphabet))
        self._state = Fitted(alphabet, training, predictor, resolved.get_params())
        return self

    def predict_proba(self, context: SequenceLike = ()) -> Floats:
        """The distribution of the symbol after `context`, with shape (len(alphabet),)."""
        return self.explain(context).probabilities

    def explain(self, context: SequenceLike = ()) -> Prediction:
        """That distribution, with the length of the context that the model used."""
        return self._fitted.predictor.predict(self._joined(context, ())[0])

    def symbol_losses(self, sequence: SequenceLike, context: SequenceLike | None = None) -> Floats:
        """The bits spent on each symbol, with shape (len(sequence),). NaN where unscored."""
        codes, start = self._joined(context, sequence)
        return self._fitted.predictor.losses(codes)[start:]

    def log_loss(self, sequence: SequenceLike, context: SequenceLike | None = None) -> float:
        """The mean bits per scored symbol. NaN for a sequence with none."""
        return mean_loss(self.symbol_losses(sequence, context))

    def trace(self, sequence: SequenceLike, context: SequenceLike | None = None) -> Trace:
        """The `losses`, `entropy` and `context_length` at each symbol."""
        codes, start = self._joined(context, sequence)
        losses, entropy, length = self._fitted.predictor.trace(codes)
        return Trace(losses[start:], entropy[start:], length[start:])

    @property
    def _fitted(self) -> Fitted:
        if self._state is None:
            raise NotFittedError(f"This {type(self).__name__} is not trained yet; call fit first.")
        return self._state

    def _joined(self, context: SequenceLike | None, sequence: SequenceLike) -> tuple[Codes, int]:
        before = self.alphabet.encode(() if context is None else context)
        return np.concatenate((before, self.alphabet.encode(sequence))), len(before)

    @classmethod
    def _setting(cls, name: str) -> Setting:
        for setting in cls.settings:
            if setting.name == name:
                return setting
        known = ", ".join(setting.name for setting in cls.settings) or "none"
        raise SettingError(f"{cls.name} has no setting {name!r}; it has {known}.")

    def _adapt_to(self, alphabet: Alphabet) -> None:  # noqa: B027
        """Change any setting that depends on what the symbols are. It is called on a copy."""

    def _validate(self, size: int) -> None:
        """Raise `SettingError` unless the settings suit an alphabet of `size` symbols."""
        for setting in self.settings:
            setattr(self, setting.name, setting.check(getattr(self, setting.name)))

    def _predictor(self, training: Codes, size: int) -> Predictor:
        """Check the settings and the memory, then train on a packed array."""
        self._validate(size)
        require_memory(
            self._memory(len(training), size), f"{self.name} on {len(training):,} symbols"
        )
        return self._train(training, size)

    @abstractmethod
    def _train(self, training: Codes, size: int) -> Predictor:
        """Train on a packed array, possibly empty, whose codes are below `size`."""

    @abstractmethod
    def _memory(self, length: int, size: int) -> int:
        """About the most bytes that training on `length` codes takes."""

    @classmethod
    def _grid_losses(
        cls, grid: Sequence[Settings], training: Codes, test: Codes, size: int
    ) -> Iterator[tuple[int, Floats]]:
        """Yield each index of `grid`, in any order, with the losses of `test` under it.

        Every entry is complete and valid. An algorithm overrides this to share work across
        the grid. The caller is done with one array before it asks for the next.
        """
        for index, settings in enumerate(grid):
            yield index, cls(**settings)._predictor(training, size).losses(test)
