"""Variable-order Markov models."""
