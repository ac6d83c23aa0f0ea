"""Classifying sequences with one model a class (section 6 of the paper).

`prepare` turns documents into a `Dataset`, `run` classifies it, and `metrics` sums up the result.
"""
