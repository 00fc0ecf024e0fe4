"""This package solves momentum, continuity and turbulence in a tube or an annulus."""
