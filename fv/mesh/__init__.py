"""This package holds the grid, its regions and their graded spacing."""
