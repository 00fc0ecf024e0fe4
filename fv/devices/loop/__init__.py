"""kind = "loop-thermosyphon" solves an evaporator and a condenser that two lines join."""
