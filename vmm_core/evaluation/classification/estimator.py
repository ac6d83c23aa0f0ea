"""The classifier of the Python API, which follows scikit-learn's conventions."""

from collections.abc import Iterable
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vmm_core.alphabet import Alphabet, NamedSequence, SequenceLike, encode_training
from vmm_core.arrays import UNSCORED, Codes, Floats, pack
from vmm_core.errors import NotFittedError, SequenceError, SettingError
from vmm_core.evaluation.classification.engine import Engine, Examples, item_bits
from vmm_core.evaluation.classification.items import Item
from vmm_core.evaluation.classification.trained import Trained, choose_settings
from vmm_core.evaluation.parallel import run_tasks
from vmm_core.evaluation.spec import Grid, ModelSpec
from vmm_core.models.predictor import Predictor
from vmm_core.models.settings import Value
from vmm_core.progress import Progress

_OWN_PARAMETERS = ("algorithm", "alphabet", "tune", "grid", "seed", "jobs")


class _Fitted(NamedTuple):
    trained: Trained
    predictors: list[Predictor]


class VMMClassifier:
    """Trains a model for each class, and names the class that spends the fewest bits.

    The algorithm's settings are keywords, as in `make_model`. With `tune`, those not given are
    chosen by five-fold cross-validation within the training data, over the values in `grid` or
    else the paper's. `alphabet` defaults to the symbols of the training data. A symbol outside
    it is not scored in a sequence to classify. `jobs` never changes a result.

    After `fit`, `classes_` holds the sorted labels and `settings_` the settings in use.

    >>> classifier = VMMClassifier("ppm-c", order=2)
    >>> classifier.fit(["ababab", "bababa", "aabbaabb"], ["swing", "swing", "pairs"]).classes_
    array(['pairs', 'swing'], dtype='<U5')
    >>> classifier.predict(["abab", "bbaab"]).tolist()
    ['swing', 'pairs']
    """

    _estimator_type = "classifier"

    def __init__(
        self,
        algorithm: str = "ppm-c",
        *,
        alphabet: Alphabet | None = None,
        tune: bool = False,
        grid: Grid | None = None,
        seed: int = 0,
        jobs: int | None = None,
        **settings: Value,
    ) -> None:
        self.algorithm = algorithm
        self.alphabet = alphabet
        self.tune = tune
        self.grid = grid
        self.seed = seed
        self.jobs = jobs
        self._settings = settings
        self._state: _Fitted | None = None

    def __repr__(self) -> str:
        given = ({"tune": True} if self.tune else {}) | self._settings
        arguments = [repr(self.algorithm), *(f"{name}={value!r}" for name, value in given.items())]
        return f"{type(self).__name__}({', '.join(arguments)})"

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The constructor's arguments, with the algorithm's settings that were given."""
        return {name: getattr(self, name) for name in _OWN_PARAMETERS} | self._settings

    def set_params(self, **parameters: Any) -> Self:
        """Change arguments of the constructor. The next `fit` checks them."""
        for name, value in parameters.items():
            if name in _OWN_PARAMETERS:
                setattr(self, name, value)
            else:
                self._settings[name] = value
        return self

    def fit(self, X: Iterable[SequenceLike], y: ArrayLike) -> Self:
        """Train afresh on a list of sequences, with a label for each."""
        if not isinstance(self.algorithm, str):
            raise SettingError('Give the algorithm by name, as in VMMClassifier("ppm-c", order=3).')
        spec = ModelSpec(self.algorithm, self._settings, self.tune, self.grid or {})
        alphabet, sequences = encode_training(X, self.alphabet)
        classes, numbers = np.unique(_one_each(y, len(sequences)), return_inverse=True)
        if len(classes) < 2:
            raise SequenceError("Classifying needs two classes or more.")
        codes = [pack([sequence]) for sequence in sequences]
        examples = Examples(codes, numbers.astype(np.int32), len(classes))
        engine = Engine(spec.model, alphabet, self.jobs, Progress())
        chosen = ModelSpec(spec.algorithm, choose_settings(engine, spec, examples, self.seed))
        items = tuple(
            Item(f"sequence {number}", "", packed) for number, packed in enumerate(codes, 1)
        )
        names = tuple(classes.tolist())
        return self._adopt(Trained(chosen, alphabet, names, items, examples.labels))

    def class_losses(self, X: Iterable[SequenceLike]) -> Floats:
        """The bits that each class's model spends on each sequence: (len(X), len(classes_))."""
        trained, predictors = self._fitted
        codes = [_encoded(trained.alphabet, sequence) for sequence in _listed(X)]
        test, stops = pack(codes), np.cumsum([len(c) + 1 for c in codes], dtype=np.int64)
        columns = run_tasks(
            lambda predictor: item_bits(predictor.losses(test), stops),
            predictors,
            self.jobs,
            Progress(),
        )
        return np.stack(columns, axis=1)

    def predict(self, X: Iterable[SequenceLike]) -> NDArray[Any]:
        """The best class of each sequence."""
        best = self.class_losses(X).argmin(axis=1)
        labels: NDArray[Any] = self.classes_[best]
        return labels

    def predict_proba(self, X: Iterable[SequenceLike]) -> Floats:
        """The posterior of each class, with equal priors: (len(X), len(classes_))."""
        bits = self.class_losses(X)
        odds = np.exp2(bits.min(axis=1, keepdims=True) - bits)
        posterior: Floats = odds / odds.sum(axis=1, keepdims=True)
        return posterior

    def score(self, X: Iterable[SequenceLike], y: ArrayLike) -> float:
        """The share of the sequences that are classified right."""
        predicted = self.predict(X)
        return float(np.mean(predicted == _one_each(y, len(predicted))))

    def __sklearn_tags__(self) -> Any:
        """Only scikit-learn calls this, so it is there to import."""
        from sklearn.utils import ClassifierTags, InputTags, Tags, TargetTags

        return Tags(
            estimator_type="classifier",
            target_tags=TargetTags(required=True),
            classifier_tags=ClassifierTags(),
            input_tags=InputTags(one_d_array=True, two_d_array=False, string=True),
        )

    def _adopt(self, trained: Trained) -> Self:
        model, size = trained.spec.model(**trained.spec.settings), len(trained.alphabet)

        def learn(label: int) -> Predictor:
            members = np.flatnonzero(trained.labels == label).tolist()
            return model._predictor(np.concatenate([trained.items[i].codes for i in members]), size)

        predictors = run_tasks(learn, range(len(trained.classes)), self.jobs, Progress())
        self._state = _Fitted(trained, predictors)
        self.classes_ = np.array(trained.classes)
        self.settings_ = dict(trained.spec.settings)
        return self

    @property
    def _fitted(self) -> _Fitted:
        if self._state is None:
            raise NotFittedError("This VMMClassifier is not trained yet; call fit first.")
        return self._state


def _listed(sequences: Iterable[SequenceLike]) -> list[SequenceLike]:
    if isinstance(sequences, str | bytes | bytearray | NamedSequence) or (
        isinstance(sequences, np.ndarray) and sequences.ndim == 1 and sequences.dtype.kind in "iu"
    ):
        raise SequenceError("Give a list of sequences; for one, write [sequence].")
    return list(sequences)


def _one_each(labels: ArrayLike, count: int) -> NDArray[Any]:
    array = np.asarray(labels)
    if array.shape != (count,):
        raise SequenceError(f"There are {count} sequences but {array.size} labels.")
    return array


def _encoded(alphabet: Alphabet, sequence: SequenceLike) -> Codes:
    """The codes, with `UNSCORED` for symbols outside the alphabet, unless that leaves none."""
    try:
        return alphabet.encode(sequence)
    except SequenceError:
        if isinstance(sequence, np.ndarray) and sequence.dtype.kind in "iu":
            wide = sequence.astype(np.int64)
            codes = alphabet.encode(np.where(wide < len(alphabet), wide, UNSCORED))
        else:
            unseen = set(sequence) - {*alphabet.symbols, *alphabet.unscored}
            codes = Alphabet(alphabet, unscored=(*alphabet.unscored, *unseen)).encode(sequence)
        if codes.max() == UNSCORED:
            raise
        return codes
