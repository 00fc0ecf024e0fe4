"""kind = "heat-pipe" solves a tube whose wick returns the liquid to the evaporator."""
