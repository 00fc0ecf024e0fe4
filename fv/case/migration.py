"""Migrates resolved cases that earlier releases wrote, so that they keep their results."""

from collections.abc import Mapping
from typing import Any

from fv.case import overrides
from fv.case.base import Case
from fv.case.inlet import Inlet
from fv.case.parts import Mesh, Turbulence
from fv.case.table import Table, contents


def _written_out(table: Table, *keys: str) -> bool:
    return set(keys) <= table.model_fields_set


def _is_resolved(tables: Mapping[str, Any]) -> bool:
    """Return whether the case spells out every default, as a run does and a person does not."""
    has_stream = any(isinstance(table, Inlet) for table in tables.values())
    marks = {
        Mesh: ("axial", "wall", "refinement", *["radial"] * has_stream),
        Inlet: ("profile", "turbulence_intensity"),
        Turbulence: ("model", "prandtl"),
    }
    return _written_out(tables["solver"], "tolerance", "max_iterations") and all(
        _written_out(table, *keys)
        for table in tables.values()
        for kind, keys in marks.items()
        if isinstance(table, kind)
    )


def _fluids(tables: Mapping[str, Any]) -> list[str]:
    return [key for key in tables if key == "fluid" or key.endswith(".jacket.fluid")]


def _without_buoyancy(tables: Mapping[str, Any]) -> dict[str, bool]:
    """A run writes `buoyancy` out. So a resolved case that lacks it was solved without buoyancy."""
    fluids = _fluids(tables)
    lacks = all(
        _written_out(tables[key], "pressure")
        and tables[key].model_fields_set.isdisjoint({"buoyancy", "expansion"})
        for key in fluids
    )
    return {f"{key}.buoyancy": False for key in fluids if lacks and tables["tube"].inclination}


def _without_variable_density(tables: Mapping[str, Any]) -> dict[str, bool]:
    """A run writes `variable_density` out too, so the same holds for the turbulence."""
    own = {key: table for key, table in tables.items() if isinstance(table, Turbulence)}
    lacks = not any(_written_out(table, "variable_density") for table in own.values())
    return {
        f"{key}.variable_density": False
        for key, table in own.items()
        if lacks
        and table.model == "k-epsilon-pipe"
        and not tables[key.removesuffix("turbulence") + "fluid"].is_uniform
    }


def _without_viscous_heating(tables: Mapping[str, Any]) -> dict[str, bool]:
    """A run writes `viscous_heating` out as well."""
    fluids = _fluids(tables)
    lacks = all(
        _written_out(tables[key], "pressure") and not _written_out(tables[key], "viscous_heating")
        for key in fluids
    )
    return {f"{key}.viscous_heating": False for key in fluids if lacks}


def _without_vapour_weight(tables: Mapping[str, Any]) -> dict[str, bool]:
    """The same holds for a pool's `vapour_weight`."""
    written = tables["charge"].model_fields_set if "charge" in tables else set()
    lacks = {
        "hydrostatic_head",
        "gas",
        "surface_factor",
    } <= written and "vapour_weight" not in written
    return {"charge.vapour_weight": False} if lacks else {}


def _with_maxwell_s_bound(tables: Mapping[str, Any]) -> dict[str, str]:
    """A sintered wick whose `conductivity_model` is not written out had the upper bound."""
    wick = tables.get("wick")
    if not (wick and _written_out(wick, "nucleation_radius") and wick.models_conductivity):
        return {}
    return {} if wick.conductivity_model else {"wick.conductivity_model": "maxwell"}


def migrated(case: Case, document: Mapping[str, Any]) -> dict[str, Any] | None:
    """Return the document as this release would have written it, or None if it is the same."""
    tube, solver = getattr(case, "tube", None), getattr(case, "solver", None)
    if not (tube and solver and "max_iterations" in solver.model_fields_set):
        return None
    if not _is_resolved(tables := contents(case)):
        return None
    changes: dict[str, Any] = _with_maxwell_s_bound(tables)
    changes |= _without_buoyancy(tables) | _without_variable_density(tables)
    changes |= _without_viscous_heating(tables) | _without_vapour_weight(tables)
    return overrides.apply(document, changes) if changes else None
