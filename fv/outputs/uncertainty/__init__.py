"""Which models a solved state rests on, and in which regimes, for a study of uncertainty."""
