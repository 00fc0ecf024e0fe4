"""What every other package uses: errors, arrays, constants, the cache and the solve's context."""
