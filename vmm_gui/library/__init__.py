"""The loaded files and their sequences: the left-hand side of the window."""
