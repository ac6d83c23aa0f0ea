"""What `match` knows about amino acids. Every array is in the order of `PROTEIN`.

The BLOSUM matrices are those of Henikoff & Henikoff (1992).
"""

from typing import Final

import numpy as np

from vmm_core.arrays import Floats

_BLOSUM62 = """
A  4
C  0  9
D -2 -3  6
E -1 -4  2  5
F -2 -2 -3 -3  6
G  0 -3 -1 -2 -3  6
H -2 -3 -1  0 -1 -2  8
I -1 -1 -3 -3  0 -4 -3  4
K -1 -3 -1  1 -3 -2 -1 -3  5
L -1 -1 -4 -3  0 -4 -3  2 -2  4
M -1 -1 -3 -2  0 -3 -2  1 -1  2  5
N -2 -3  1  0 -3  0  1 -3  0 -3 -2  6
P -1 -3 -1 -1 -4 -2 -2 -3 -1 -3 -2 -2  7
Q -1 -3  0  2 -3 -2  0 -3  1 -2  0  0 -1  5
R -1 -3 -2  0 -3 -2  0 -3  2 -2 -1  0 -2  1  5
S  1 -1  0  0 -2  0 -1 -2  0 -2 -1  1 -1  0 -1  4
T  0 -1 -1 -1 -2 -2 -2 -1 -1 -1 -1  0 -1 -1 -1  1  5
V  0 -1 -3 -2 -1 -3 -3  3 -2  1  1 -3 -2 -2 -3 -2  0  4
W -3 -2 -4 -3  1 -2 -2 -3 -3 -2 -1 -4 -4 -2 -3 -3 -2 -3 11
Y -2 -2 -3 -2  3 -3  2 -1 -2 -1 -1 -2 -3 -1 -2 -2 -2 -1  2  7
"""

_BLOSUM45 = """
A  5
C -1 12
D -2 -3  7
E -1 -3  2  6
F -2 -2 -4 -3  8
G  0 -3 -1 -2 -3  7
H -2 -3  0  0 -2 -2 10
I -1 -3 -4 -3  0 -4 -3  5
K -1 -3  0  1 -3 -2 -1 -3  5
L -1 -2 -3 -2  1 -3 -2  2 -3  5
M -1 -2 -3 -2  0 -2  0  2 -1  2  6
N -1 -2  2  0 -2  0  1 -2  0 -3 -2  6
P -1 -4 -1  0 -3 -2 -2 -2 -1 -3 -2 -2  9
Q -1 -3  0  2 -4 -2  1 -2  1 -2  0  0 -1  6
R -2 -3 -1  0 -2 -2  0 -3  3 -2 -1  0 -2  1  7
S  1 -1  0  0 -2  0 -1 -2 -1 -3 -2  1 -1  0 -1  4
T  0 -1 -1 -1 -1 -2 -2 -1 -1 -1 -1  0 -1 -1 -1  2  5
V  0 -1 -3 -3  0 -3 -3  3 -2  1  1 -3 -3 -3 -2 -1  0  5
W -2 -5 -4 -3  1 -2 -3 -2 -2 -2 -2 -4 -3 -2 -2 -4 -3 -3 15
Y -2 -3 -2 -2  3 -3  2  0 -1  0  0 -2 -3 -1 -1 -2 -1 -1  3  8
"""

_PER_MILLE = np.array(
    [81, 14, 59, 75, 40, 66, 24, 57, 64, 98, 20, 41, 41, 40, 54, 58, 51, 66, 13, 35]
)
COMPOSITION: Final = _PER_MILLE / _PER_MILLE.sum()
"""The frequencies in the domains of SCOP's classes a and d."""

MARKS: Final = np.array([12, 8, 2, 7, 11, 14, 3, 9, 5, 9, 9, 2, 14, 7, 5, 4, 0, 9, 15, 11])
"""Four bits a residue, found by annealing so that likely substitutes differ in few. From the
top, they mark ACFGILMPVWY, AEGKPQRSW, DEFGHNPQWY and EFHIKLMQRVWY."""


def substitution_odds() -> Floats:
    """BLOSUM62 as odds, with shape (20, 20)."""
    return np.exp2(_scores(_BLOSUM62) / 2)


def remote_odds() -> Floats:
    """BLOSUM45, which suits more distant relatives, as odds."""
    return np.exp2(_scores(_BLOSUM45) / 3)


def _scores(triangle: str) -> Floats:
    scores = np.zeros((20, 20))
    for row, line in enumerate(triangle.strip().splitlines()):
        scores[row, : row + 1] = scores[: row + 1, row] = [int(s) for s in line.split()[1:]]
    return scores
