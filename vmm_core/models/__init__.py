"""The algorithms. They know integer arrays, and nothing of files."""
