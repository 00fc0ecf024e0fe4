"""This package turns regions, streams and boundary conditions into equations."""
