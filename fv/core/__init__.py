"""Holds what all packages use: errors, arrays, constants, the cache and the solve's context."""
