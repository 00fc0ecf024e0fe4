"""kind = "pipe": a stream in a heated or cooled tube, with any layers, zones and jackets."""
