"""Variable-order Markov models."""

__version__ = "1.0.0"
