"""From a logger's file, in any layout, to its named columns. `opening.py` is the way in."""
