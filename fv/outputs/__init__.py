"""From a solved state to numbers and warnings.

Nothing here changes the state, so any figure can be asked at any time step.
"""
