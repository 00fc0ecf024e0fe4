"""Holds the table of models, which the case schema, `fv list` and the comparisons all read."""
