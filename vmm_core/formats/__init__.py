"""Bytes to notes or records, with an import report."""
