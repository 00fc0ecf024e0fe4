"""kind = "loop-thermosyphon": an evaporator and a condenser that two lines join."""
