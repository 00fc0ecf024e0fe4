"""The table of models, which the case schema, `fv list` and the comparison of models all read."""
