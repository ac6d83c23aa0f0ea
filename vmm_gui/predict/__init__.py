"""The Predict page: the loss along a sequence, across a piece, or over many records."""
