"""How much more some letters look like English words than like a peptide."""

from itertools import pairwise

_LETTERS = " abcdefghijklmnopqrstuvwxyz"
# The cost in bits, as a hexadecimal digit of at most 12, of each of _LETTERS after each other one.
# Counted over the two books of the Calgary corpus, each word weighted by the root of its count.
_PAIR_BITS = (
    "c44444455477546548434665a7b",  # start of a word
    "6a54597595a6353a5c343667869",  # a
    "536ba2ccb47c2aa3cc35648cc5a",  # b
    "53c593cc34c459b2ca5735ccb7c",  # c
    "159a6397a39b6875ac559588c6c",  # d
    "2485356797ba553868335a6767b",  # e
    "43ccc33cc3cb4ca3bc4854acc6c",  # f
    "14cbc3b644cc5755bc4585ccc8c",  # g
    "339a929cb3cc8773bc5645b9c68",  # h
    "75645455c8c845236954495c8c6",  # i
    "738c82ccc5c7cc82ccc7c2c7c7c",  # j
    "268ba27873bb59479c94a8c7b69",  # k
    "33985279c3c738948ca6557ac3c",  # l
    "4359c29cb3cc85733c85a5cac7c",  # m
    "34a443729497796599943679a7b",  # n
    "5665576696a644255a35535497a",  # o
    "43c992cc44cb39c34c3555cac9c",  # p
    "7cccccccccccccc9ccccc0c9ccc",  # q
    "3376527683c765647c545679c5c",  # r
    "25a5b38a44c7677559a435c7c6c",  # s
    "34b7c29c32cc6994ac4555c7c5c",  # t
    "74555475a5cc34375c334bac9aa",  # u
    "73cba1bbc2ccbcc4cc8ac9acc8c",  # v
    "33bb838c33c86a43ac559bcbc8c",  # w
    "34c3c48c53cc69c729cc376c58c",  # x
    "0788959bb5cc66557c957cc8cca",  # y
    "33ccc1cc73cc6cc5ccc8c7c7c55",  # z
)
_RESIDUE_BITS = dict.fromkeys(_LETTERS, 4.4) | dict.fromkeys("bjouz", 8.0) | {" ": 3.0}
_ODDS = {
    (before, after): _RESIDUE_BITS[after] - int(bits, 16)
    for before, row in zip(_LETTERS, _PAIR_BITS, strict=True)
    for after, bits in zip(_LETTERS, row, strict=True)
}


def english_bits(words: list[str]) -> float:
    """The log odds, in bits, that words of ASCII letters are English and not residues.

    >>> english_bits(["heavy", "chains"]) > 0 > english_bits(["MKVLA", "AGIVGL"])
    True
    """
    return sum(map(_ODDS.__getitem__, pairwise(f" {' '.join(words).lower()} "))) if words else 0.0
