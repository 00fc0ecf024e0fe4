"""Regions and graded spacing."""
