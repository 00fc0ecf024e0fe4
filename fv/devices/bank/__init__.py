"""kind = "thermosyphon-bank" solves rows of closed thermosyphons between two streams."""
