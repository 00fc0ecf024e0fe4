"""The old home of `matching_runs`."""

from fv.studies.measurements import matching_runs

__all__ = ["matching_runs"]
