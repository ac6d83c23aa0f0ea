"""The algorithms by name."""

import importlib

import numpy as np

from vmm_core.arrays import pack
from vmm_core.errors import SettingError
from vmm_core.models.base import Model
from vmm_core.models.settings import Value

_CLASSES = {
    "lz78": "lz.LZ78",
    "lz-ms": "lz.LZMS",
    "ppm-c": "ppm.PPMC",
    "bi-ctw": "bi_ctw.BICTW",
    "de-ctw": "de_ctw.DECTW",
    "pst": "pst.PST",
    "pst-star": "pst.PSTStar",
    "kn": "kn.KneserNey",
    "mixture": "mixture.Mixture",
    "match": "match.Match",
}

ALGORITHMS = tuple(_CLASSES)


def model_class(name: str) -> type[Model]:
    if name not in _CLASSES:
        raise SettingError(f"There is no algorithm {name!r}; choose from {', '.join(ALGORITHMS)}.")
    module, attribute = _CLASSES[name].split(".")
    found: type[Model] = getattr(importlib.import_module(f"vmm_core.models.{module}"), attribute)
    return found


def make_model(name: str, /, **settings: Value) -> Model:
    """An untrained model of the named algorithm.

    >>> make_model("lz-ms", m=2, s=4)
    LZMS(m=2, s=4)
    """
    return model_class(name)(**settings)


def warm_up(name: str) -> None:
    """Compile an algorithm's kernels, or load them from the cache, by using it once."""
    codes = pack([np.arange(400, dtype=np.int32) ** 2 % 7])
    predictor = make_model(name)._predictor(codes, 7)
    predictor.trace(codes)
    predictor.losses(codes)
    predictor.predict(codes[:5])
