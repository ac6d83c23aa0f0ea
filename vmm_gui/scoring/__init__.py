"""Choosing what to train on and running it: the panel of the Predict page."""
