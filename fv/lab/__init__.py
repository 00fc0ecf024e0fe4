"""Screens a logger's readings, and reduces them to Nusselt numbers or resistances."""
