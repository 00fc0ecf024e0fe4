"""Studies that take many solves, such as mesh convergence, sweeps, uncertainty and design."""
