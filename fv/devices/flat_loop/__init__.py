"""kind = "flat-loop" solves a flat loop thermosyphon as a network of resistances."""
