"""kind = "pipe" solves a stream in a heated or cooled tube, with layers, zones and jackets."""
