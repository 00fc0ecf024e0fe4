"""Compares the solver's predictions with exact solutions, correlations and measurements."""
