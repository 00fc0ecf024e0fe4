"""kind = "thermosyphon" solves a closed tube with a boiling pool and a condensing film."""
