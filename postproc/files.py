"""Only tests/case/test_bad_input.py imports this. The rename script deletes it."""

from fv.core.dotted_keys import leaves as dotted

__all__ = ["dotted"]
