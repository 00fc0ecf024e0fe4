"""kind = "heat-pipe": a tube whose wick returns the liquid to the evaporator."""
