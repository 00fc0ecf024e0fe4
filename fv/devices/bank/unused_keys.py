"""Lists the keys of a bank that its run may not read."""

from collections.abc import Iterator, Mapping
from typing import Any

from fv.case.unused.fluids import lumped_stream_keys
from fv.case.unused.rule import UnusedKeyRule
from fv.case.unused.tubes import pool_keys
from fv.devices.bank.schema import BankCase


def unused_keys(case: BankCase, summary: Mapping[str, Any]) -> Iterator[UnusedKeyRule]:
    """Yield the rules of this kind. The `summary` is empty if the case is not yet solved."""
    yield from (
        rule._replace(remedy="") if "[time]" in rule.remedy else rule for rule in pool_keys(case)
    )
    if case.bank.rows == 1:
        yield UnusedKeyRule(("bank.direction",), "there is one row", "raise bank.rows")
    for name, stream in (("hot", case.hot), ("cold", case.cold)):
        if stream.fluid:
            yield from lumped_stream_keys(name, stream.fluid)
