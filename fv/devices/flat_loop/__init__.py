"""kind = "flat-loop": a flat loop thermosyphon, solved as a network of resistances."""
