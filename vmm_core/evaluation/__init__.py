"""Splits, scoring, tuning, classification and metrics."""
