"""Boundary conditions for boiling, condensation and wicks, and the lumped vapour between them.

Start with `vapour`. A class that is called with a `Surface` is a boundary condition, and returns
its heat flux linearised about the present state.
"""
