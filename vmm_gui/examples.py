"""The examples that ship with the program."""

from importlib.resources import files
from typing import NamedTuple


def resource(*parts: str) -> str:
    return str(files("vmm_resources").joinpath("/".join(parts)))


class Example(NamedTuple):
    file: str
    title: str
    description: str
    protocol: str
    """The training that shows it best."""

    @property
    def path(self) -> str:
        return resource("examples", self.file)


EXAMPLES = (
    Example(
        "pachelbel_canon.mid",
        "Pachelbel’s Canon",
        "A piece in several channels. See which notes surprise the model.",
        "half",
    ),
    Example(
        "simulated_repeat_protein.fasta",
        "Repeat protein (simulated)",
        "One long chain. Its repeats stand out as stretches of low loss.",
        "segments",
    ),
    Example(
        "simulated_families.fasta",
        "Protein families (simulated)",
        "Predict each protein from its relatives, or classify them all.",
        "sequences",
    ),
)
