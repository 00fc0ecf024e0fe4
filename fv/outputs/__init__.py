"""This package turns a solved state into results and warnings.

Nothing here changes the state, so any result can be asked for at any time step.
"""
