import numpy as np
import pytest

from vmm_core import PROTEIN, Alphabet, NamedSequence, SequenceError
from vmm_core.alphabet import BYTES, infer_alphabet


@pytest.mark.parametrize(
    "sequence", ["cab", b"cab", ["c", "a", "b"], [2, 0, 1], np.array([2, 0, 1], np.uint8)]
)
def test_every_form_of_a_sequence_gives_the_same_codes(sequence):
    assert Alphabet("abc").encode(sequence).tolist() == [2, 0, 1]


def test_integers_in_a_list_are_symbols_of_an_integer_alphabet():
    assert Alphabet([60, 62]).encode([62, 60]).tolist() == [1, 0]


def test_letters_beyond_ascii():
    assert Alphabet("aé♯").encode("♯é").tolist() == [2, 1]


def test_unscored_symbols_keep_their_position():
    assert PROTEIN.encode("AXC").tolist() == [0, -1, 1]


@pytest.mark.parametrize(
    ("sequence", "message"),
    [
        ("abz", "'z' at position 3"),
        (np.array([0, 3]), "code 3 at position 2"),
        (np.array([-2]), "code -2 at position 1"),
        (np.array([2**32]), "outside an alphabet"),
        (np.array([0.5]), "integers"),
        (np.zeros((2, 2), int), "one dimension"),
    ],
)
def test_a_sequence_outside_the_alphabet_is_refused(sequence, message):
    with pytest.raises(SequenceError, match=message):
        Alphabet("abc").encode(sequence)


@pytest.mark.parametrize("symbols", ["", "aba", [1.5]])
def test_a_bad_alphabet_is_refused(symbols):
    with pytest.raises(SequenceError):
        Alphabet(symbols)


def test_inferring_an_alphabet():
    assert infer_alphabet(["ba", "c"]) == Alphabet("abc")
    assert infer_alphabet([b"ba"]) == BYTES
    assert infer_alphabet([np.array([0, 3])]) == Alphabet(range(4))


def test_a_named_sequence_is_read_by_symbol_and_not_by_code():
    sequence = NamedSequence("f", "s", Alphabet([60, 62, 64]), np.array([0, 1, 2], np.int32))
    with pytest.warns(UserWarning, match="not scored: 1"):
        assert Alphabet([59, 62, 60]).encode(sequence).tolist() == [2, 1, -1]
    assert list(sequence[1:]) == [62, 64]
