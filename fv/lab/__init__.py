"""Screening a logger's readings, and reducing them to Nusselt numbers or resistances."""
