"""Variable-order Markov models of music, proteins and text.

The names exported here are the public API, and keep working in later releases. The modules
behind them are internal.

>>> model = PPMC(order=2).fit(["abracadabra"], Alphabet("abcdr"))
>>> round(float(model.predict_proba("ra")[3]), 4)
0.0833
"""

from vmm_core.alphabet import PROTEIN, Alphabet, NamedSequence
from vmm_core.api import load_model, read_sequences, save_model, tune_model
from vmm_core.errors import (
    InputError,
    LimitError,
    NotFittedError,
    OutputError,
    SequenceError,
    SettingError,
    VMMError,
)
from vmm_core.evaluation.classification.estimator import VMMClassifier
from vmm_core.models.base import Model
from vmm_core.models.bi_ctw import BICTW
from vmm_core.models.de_ctw import DECTW
from vmm_core.models.kn import KneserNey
from vmm_core.models.lz import LZ78, LZMS
from vmm_core.models.match import Match
from vmm_core.models.mixture import Mixture
from vmm_core.models.ppm import PPMC
from vmm_core.models.pst import PST, PSTStar
from vmm_core.models.registry import ALGORITHMS, make_model

__version__ = "1.0.0"

__all__ = [
    "ALGORITHMS",
    "BICTW",
    "DECTW",
    "LZ78",
    "LZMS",
    "PPMC",
    "PROTEIN",
    "PST",
    "Alphabet",
    "InputError",
    "KneserNey",
    "LimitError",
    "Match",
    "Mixture",
    "Model",
    "NamedSequence",
    "NotFittedError",
    "OutputError",
    "PSTStar",
    "SequenceError",
    "SettingError",
    "VMMClassifier",
    "VMMError",
    "load_model",
    "make_model",
    "read_sequences",
    "save_model",
    "tune_model",
]
