"""Lists the keys of a circuit that its run may not read."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from fv.case.unused.fluids import unused_by_circuit
from fv.case.unused.rule import UnusedKeyRule, under
from fv.correlations.convection import LAMINAR_REYNOLDS
from fv.devices.circuit.schema import CircuitCase


def unused_keys(case: CircuitCase, summary: Mapping[str, Any]) -> Iterator[UnusedKeyRule]:
    """Yield the rules of this kind. The `summary` is empty if the case is not yet solved."""
    reynolds = summary.get("reynolds", math.inf)
    yield unused_by_circuit("tube.inclination")
    piping, bore = case.piping, case.tube.inner_diameter
    if not piping.length:
        fittings = piping.bends or piping.unions or piping.loss_coefficient
        keys = ["roughness"] + ["inner_diameter"] * (not fittings and piping.inner_diameter != bore)
        yield UnusedKeyRule(under("piping", *keys), "the piping has no length", "add piping.length")
    for key, diameter in (("tube", bore), ("piping", piping.inner_diameter or bore)):
        if reynolds * bore / diameter < LAMINAR_REYNOLDS:
            remedy = f"raise inlet.{case.inlet.given(*case.inlet.flows)[0]}"
            yield UnusedKeyRule(under(key, "roughness"), "the flow there is laminar", remedy)
