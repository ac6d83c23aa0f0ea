"""The Compare page: selected sequences by selected algorithms."""
