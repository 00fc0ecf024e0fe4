"""Solves the transport of heat and of particles, in steady state and in time.

Start with `energy`, which holds the one energy equation of a device. `stream` gives it the
convection of each flow, `conduction` the conductances of each solid, and `surfaces` the boundary
conditions. `steady` and `regimes` iterate to convergence, and `transient` steps in time.
"""
