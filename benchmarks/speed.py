"""The speed of the models, their growth with the input, their memory and their delays."""

import warnings
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from benchmarks import delays, scaling
from benchmarks.common import best_time, corpus, print_table, run_sections, verdict, yardstick
from benchmarks.workloads import BYTES, MUSIC, book1, dearest, half_split, label
from vmm_core import ALGORITHMS, PROTEIN, Alphabet, make_model, read_sequences
from vmm_core.arrays import Codes, pack
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.models.registry import model_class, warm_up
from vmm_core.models.settings import Settings

TARGETS: dict[str, tuple[Settings, float]] = {
    "lz78": ({}, 0.3),
    "ppm-c": ({"order": 5}, 1.0),
    "lz-ms": ({"m": 2, "s": 12}, 3),
    "pst": ({"order": 10, "p_min": 0.0001, "gamma": 0.0001}, 2.5),
    "de-ctw": ({"order": 8}, 10),
    "bi-ctw": ({"order": 32}, 12),
}
"""Settings, and the most yardsticks that they may take. Other algorithms run at their defaults."""

GRID_LIMITS = {"ppm-c": 4, "pst": 6}
PEER_ORDER = 5


def yardsticks() -> None:
    text = corpus("calgary", "book1").read_bytes()
    training, test = text[: len(text) // 2], text[len(text) // 2 :]

    def job(name: str, settings: Settings) -> float:
        return make_model(name, **settings).fit([training], BYTES).log_loss(test)

    def rows() -> Iterator[list[object]]:
        for name in dict.fromkeys([*TARGETS, *ALGORITHMS]):
            settings, limit = TARGETS.get(name, ({}, 0))
            loss = job(name, settings)
            seconds, unit = best_time(partial(job, name, settings), 5), yardstick()
            target = verdict(seconds / unit, limit) if limit else ""
            yield [label(name, settings), loss, seconds, unit, f"{seconds / unit:.2f}", target]

    print_table(
        "Fit on half of book1 and score the rest, on one thread",
        ("Model", "Bits", "Seconds", "PPMd, seconds", "Yardsticks", "At most"),
        rows(),
    )


def _peer_rows(title: str, codes: Codes, alphabet: Alphabet) -> Iterator[list[object]]:
    from vlmc import VLMC

    training, test = codes[: len(codes) // 2], codes[len(codes) // 2 :]
    rows, symbols = [training.tolist()], test.tolist()
    peer = VLMC(len(alphabet), max_depth=PEER_ORDER, beta=0.5)  # The prior of CTW.

    def peer_loss() -> float:
        histories = (symbols[max(0, at - PEER_ORDER) : at] for at in range(len(symbols)))
        found = [peer.predict_proba(h)[s] for h, s in zip(histories, symbols, strict=True)]
        return float(-np.log2(found).mean())

    yield [title, "`vlmc`", best_time(lambda: peer.fit(rows)), best_time(peer_loss), peer_loss()]
    for name in ("pst", "ppm-c", "de-ctw"):
        model = make_model(name, order=PEER_ORDER)
        fitting = best_time(partial(model.fit, [training], alphabet))
        scoring = best_time(partial(model.log_loss, test))
        yield ["", f"`{name}`", fitting, scoring, model.log_loss(test)]


def beside_vlmc() -> None:
    """`vlmc` learns one pruned context tree, as PST does. It scores by one call a symbol."""
    used, text = np.unique(book1(), return_inverse=True)
    symphony = min(corpus("midi", "pieces").glob("beethoven_symphony6*"))
    music = np.concatenate([channel.codes for channel in read_sequences(symphony)])
    with warnings.catch_warnings(action="ignore"):  # The import report counts its X residues.
        proteins = read_sequences(corpus("protein", "scop", "astral_20.fa"))
    residues = np.concatenate([protein.codes for protein in proteins])
    inputs = [
        (f"book1, {len(used)} symbols", text.astype(np.int32), Alphabet(range(len(used)))),
        ("Beethoven's sixth", music, MUSIC),
        ("astral_20.fa", residues[residues >= 0], PROTEIN),
    ]
    print_table(
        f"Beside vlmc: contexts of up to {PEER_ORDER} symbols, half split",
        ("Input", "Model", "Fit, seconds", "Score, seconds", "Bits"),
        (row for entry in inputs for row in _peer_rows(*entry)),
    )


def grids() -> None:
    codes = book1()
    training, test = pack([codes[: len(codes) // 2]]), codes[len(codes) // 2 :]

    def sweep(name: str, grid: Sequence[Settings]) -> None:
        for _ in model_class(name)._grid_losses(grid, training, test, len(BYTES)):
            pass

    def rows() -> Iterator[list[object]]:
        for name in filter(dearest, ALGORITHMS):
            grid = ModelSpec(name, tune=True).candidates("prediction", BYTES)
            warm_up(name)
            alone = best_time(partial(half_split, name, dearest(name), codes))
            whole = best_time(partial(sweep, name, grid), 2)
            target = verdict(whole / alone, GRID_LIMITS[name]) if name in GRID_LIMITS else ""
            ratio = f"{whole / alone:.1f}"
            yield [label(name, dearest(name)), alone, len(grid), whole, ratio, target]

    print_table(
        "A whole tuning grid against its dearest setting, on book1",
        ("Dearest setting", "Seconds", "Settings", "Grid, seconds", "Ratio", "At most"),
        rows(),
    )


if __name__ == "__main__":
    sections = {
        "yardsticks": yardsticks,
        "vlmc": beside_vlmc,
        "grids": grids,
        "scaling": scaling.growth,
        "memory": scaling.peak_memory,
        "start": delays.cached_start,
        "first-run": delays.first_run,
        "cancel": delays.cancel,
    }
    run_sections(__doc__, sections)
