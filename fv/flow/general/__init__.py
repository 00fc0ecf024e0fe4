"""Solves flow that may separate and turn back, in a bore of any shape."""
