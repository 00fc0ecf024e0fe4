"""Models boiling, condensation and wicks as boundary conditions, with a lumped vapour.

Start with `vapour`. A class that is called with a `Surface` is a boundary condition, and returns
its heat flux linearised about the present state.
"""
