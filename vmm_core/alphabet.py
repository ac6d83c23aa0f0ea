"""The set of symbols that a model predicts, and their integer codes."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vmm_core.arrays import UNSCORED, Codes
from vmm_core.errors import SequenceError

Symbol: TypeAlias = str | int

_UNKNOWN = -9


class Alphabet:
    """An ordered set of symbols: characters, words or integers. A symbol's code is its index.

    Symbols in `unscored` may occur in a sequence. They keep their position, get no loss, and
    end the context.

    >>> Alphabet("abcdr").encode("cab").tolist()
    [2, 0, 1]
    >>> Alphabet(["C", "G7"], unscored=["?"]).encode(["G7", "?"]).tolist()
    [1, -1]
    """

    def __init__(self, symbols: Iterable[Symbol], *, unscored: Iterable[Symbol] = ()) -> None:
        self.symbols: tuple[Symbol, ...] = tuple(map(_plain, symbols))
        self.unscored: tuple[Symbol, ...] = tuple(map(_plain, unscored))
        if not self.symbols:
            raise SequenceError("An alphabet needs at least one symbol.")
        self._codes = dict.fromkeys(self.unscored, UNSCORED)
        self._codes.update({symbol: code for code, symbol in enumerate(self.symbols)})
        if len(self._codes) != len(self.symbols) + len(self.unscored):
            raise SequenceError("An alphabet cannot hold the same symbol twice.")
        self._numeric = any(isinstance(symbol, int) for symbol in self.symbols)
        self._byte_codes = np.array(
            [self._codes.get(b if self._numeric else chr(b), _UNKNOWN) for b in range(256)],
            np.int32,
        )
        self._is_bytes = np.array_equal(self._byte_codes, np.arange(256))

    def __len__(self) -> int:
        return len(self.symbols)

    def __iter__(self) -> Iterator[Symbol]:
        return iter(self.symbols)

    def __getitem__(self, code: int) -> Symbol:
        return self.symbols[code]

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Alphabet)
            and (self.symbols, self.unscored) == (other.symbols, other.unscored)
        )

    def __hash__(self) -> int:
        return hash((len(self.symbols), self.symbols[:8]))

    def __repr__(self) -> str:
        if len(self) > 32:
            return f"<Alphabet of {len(self)} symbols>"
        return f"Alphabet({list(self.symbols)!r})"

    def code(self, symbol: Symbol) -> int:
        """The code of a symbol, or -1, which is not scored, if the alphabet lacks it."""
        return self._codes.get(symbol, UNSCORED)

    def encode(self, sequence: "SequenceLike") -> Codes:
        """The codes of a string, of bytes, or of a list of symbols, with shape (n,).

        An integer array holds codes already, and is only checked. So does a list of integers
        where the alphabet has no integer symbols.
        """
        if isinstance(sequence, NamedSequence):
            return self._translated(sequence)
        if isinstance(sequence, bytes | bytearray):
            if self._is_bytes:
                return np.frombuffer(sequence, np.uint8).astype(np.int32)
            codes = self._byte_codes.take(np.frombuffer(sequence, np.uint8))
        elif isinstance(sequence, str) and sequence.isascii() and not self._numeric:
            codes = self._byte_codes.take(np.frombuffer(sequence.encode(), np.uint8))
        elif self._holds_codes(sequence):
            return self._checked(np.asarray(sequence))
        else:
            codes = np.array([self._codes.get(_plain(s), _UNKNOWN) for s in sequence], np.int32)
        if codes.size and codes.min() == _UNKNOWN:
            at = int(codes.argmin())
            raise SequenceError(
                f"The symbol {sequence[at]!r} at position {at + 1} is not in the alphabet."
            )
        return codes

    def _translated(self, sequence: "NamedSequence") -> Codes:
        """As the command line treats new files: a symbol that is missing here is not scored."""
        if sequence.alphabet == self:
            return sequence.codes
        codes = np.array([*map(self.code, sequence.alphabet), UNSCORED], np.int32)[sequence.codes]
        if lost := np.count_nonzero((codes < 0) & (sequence.codes >= 0)):
            message = f"{sequence!r}: symbols outside the alphabet, and not scored: {lost:,}."
            warnings.warn(message, stacklevel=3)
        return codes

    def _holds_codes(self, sequence: "SequenceLike") -> bool:
        if isinstance(sequence, np.ndarray):
            return sequence.dtype.kind not in "UO"
        return not self._numeric and all(isinstance(s, int | np.integer) for s in sequence)

    def _checked(self, codes: NDArray[Any]) -> Codes:
        if codes.ndim != 1 or (codes.size and codes.dtype.kind not in "iub"):
            raise SequenceError("An array of codes must have one dimension and hold integers.")
        if codes.size and not (int(codes.min()) >= UNSCORED and int(codes.max()) < len(self)):
            wide = codes.astype(np.int64)
            at = int(np.argmax((wide < UNSCORED) | (wide >= len(self))))
            raise SequenceError(
                f"The code {codes[at]} at position {at + 1} is outside an alphabet "
                f"of {len(self)} symbols."
            )
        return np.ascontiguousarray(codes, np.int32)


@dataclass(frozen=True, eq=False, repr=False)
class NamedSequence:
    """A channel, record or line of a file. Models take it wherever they take a string.

    It carries its alphabet, so a model of another alphabet reads it by symbol and not by code.
    """

    file: str
    name: str
    alphabet: Alphabet
    codes: Codes

    def __len__(self) -> int:
        return len(self.codes)

    def __iter__(self) -> Iterator[Symbol]:
        """The symbols that can be scored."""
        return (self.alphabet[code] for code in self.codes.tolist() if code >= 0)

    def __getitem__(self, positions: slice) -> "NamedSequence":
        if not isinstance(positions, slice):
            raise TypeError("A NamedSequence takes slices; for one position use its codes.")
        return replace(self, codes=self.codes[positions])

    def __repr__(self) -> str:
        return f"<{self.name} of {self.file}, {len(self):,} symbols>"


SequenceLike: TypeAlias = (
    str | bytes | bytearray | NDArray[np.integer[Any]] | Sequence[Symbol] | NamedSequence
)


def _plain(symbol: object) -> Symbol:
    if isinstance(symbol, int | np.integer):
        return int(symbol)
    if isinstance(symbol, str):
        return str(symbol)
    raise SequenceError(f"A symbol is a string or an integer, and {symbol!r} is neither.")


def infer_alphabet(sequences: Sequence[SequenceLike]) -> Alphabet:
    """All 256 bytes for bytes, the codes up to the largest for arrays, else the symbols seen."""
    if sequences and all(isinstance(s, bytes | bytearray) for s in sequences):
        return BYTES
    own = {s.alphabet if isinstance(s, NamedSequence) else None for s in sequences}
    if len(own) == 1 and (shared := own.pop()):
        return shared
    arrays = [s for s in sequences if isinstance(s, np.ndarray) and s.dtype.kind in "iu"]
    if arrays and len(arrays) == len(sequences):
        return Alphabet(range(max(int(s.max(initial=0)) for s in arrays) + 1))
    seen = {_plain(symbol) for sequence in sequences for symbol in sequence}
    return Alphabet(sorted(seen, key=lambda symbol: (isinstance(symbol, str), symbol)))


def encode_training(
    sequences: Iterable[SequenceLike], alphabet: Alphabet | None
) -> tuple[Alphabet, list[Codes]]:
    """Check the arguments of a `fit`: the alphabet, given or inferred, and the codes."""
    if isinstance(sequences, str | bytes | bytearray | NamedSequence) or (
        isinstance(sequences, np.ndarray) and sequences.ndim == 1 and sequences.dtype.kind in "iu"
    ):
        raise SequenceError("Training takes a list of sequences; for one, write [sequence].")
    sequences = list(sequences)
    if alphabet is None:
        alphabet = infer_alphabet(sequences)
    elif not isinstance(alphabet, Alphabet):
        alphabet = Alphabet(alphabet)
    return alphabet, [alphabet.encode(sequence) for sequence in sequences]


BYTES = Alphabet(range(256))
PROTEIN = Alphabet("ACDEFGHIKLMNPQRSTVWY", unscored="XBZJUO*")
NOTE_TEXT = Alphabet("0123456789:-")
"""The 12 symbols of the paper's music encoding."""
