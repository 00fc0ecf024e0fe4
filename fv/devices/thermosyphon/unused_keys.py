"""Lists the keys of a closed thermosyphon that its run may not read."""

from collections.abc import Iterator, Mapping
from typing import Any

from fv.case.unused.rule import UnusedKeyRule
from fv.case.unused.tubes import pool_keys
from fv.devices.thermosyphon.schema import ThermosyphonCase


def unused_keys(case: ThermosyphonCase, summary: Mapping[str, Any]) -> Iterator[UnusedKeyRule]:
    """Yield the rules of this kind. The `summary` is empty if the case is not yet solved."""
    yield from pool_keys(case)
