"""Notes and records to coded sequences."""
