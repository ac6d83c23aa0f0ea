"""The strips that are stacked on one horizontal axis."""
