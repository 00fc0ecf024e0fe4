"""The dotted keys of a summary. A figure's key ends in its SI unit."""

from collections.abc import Iterable, Mapping
from typing import Any

from fv.core.dotted_keys import flatten

# postproc holds the same endings, because it reads results without this package.
UNITS = {
    "W_m2K": "W/(m^2 K)",
    "J_kgK": "J/(kg K)",
    "m2K_W": "m^2 K/W",
    "kg_m3": "kg/m^3",
    "W_mK": "W/(m K)",
    "W_m2": "W/m^2",
    "Pa_s": "Pa s",
    "kg_s": "kg/s",
    "m_s": "m/s",
    "K_W": "K/W",
    "W_K": "W/K",
    "J_K": "J/K",
    "m2": "m^2",
    "m3": "m^3",
} | {unit: unit for unit in ("Pa", "kg", "rad", "K", "W", "J", "m", "s")}
NAMED = ("probes", "jackets")
"""The tables of a summary whose keys are the user's own names."""
_BOOKKEEPING = (
    *("format", "axifv", "kind", "converged", "warnings", "warning_codes", "regions", "sources."),
)
_LEADING = (
    *("resistance_K_W", "effectiveness", "outlet_temperature_K", "heat_rate_W", "mean_nusselt"),
    *("pressure_drop_Pa", "pump_pressure_Pa", "cooler_area_m2", "vapour_temperature_K"),
    *("evaporator_wall_temperature_K", "highest_wall_temperature_K", "nusselt", "reynolds"),
    *("pumping_power_W", "limit_margin", "largest_power_W", "dry_length_m"),
)


def _ending(part: str) -> str:
    return next((ending for ending in UNITS if part.lower().endswith(f"_{ending.lower()}")), "")


def spelt(part: str) -> str:
    """One part of a key, typed in any letter case, as a summary spells it."""
    part, ending = part.lower().replace(" ", "_"), _ending(part.replace(" ", "_"))
    return part.removesuffix(ending.lower()) + ending


def unit_of(key: str) -> str:
    """The SI unit of a figure, which a table above it may carry."""
    parts = key.split(".")
    endings = map(_ending, parts[-1:] if parts[0] in NAMED else reversed(parts))
    return next((UNITS[ending] for ending in endings if ending), "")


def is_temperature(key: str) -> bool:
    """Whether a key holds an absolute temperature, rather than a difference."""
    return key.endswith("temperature_K")


def is_absolute(key: str) -> bool:
    """Whether it holds a temperature or a pressure whose unit may have another zero."""
    return is_temperature(key) or key.endswith("vapour_pressure_Pa")


def figures_of(summary: Mapping[str, Any]) -> dict[str, Any]:
    """A summary's figures by dotted key, without its bookkeeping."""
    return {k: v for k, v in flatten(summary).items() if not k.startswith(_BOOKKEEPING)}


def leading_first(keys: Iterable[str]) -> list[str]:
    """The keys, with those first that a user most often asks for."""

    def rank(key: str) -> int:
        name = key.rpartition(".")[2] if key.endswith((".nusselt", ".effectiveness")) else key
        return _LEADING.index(name) if name in _LEADING else len(_LEADING)

    return sorted(keys, key=rank)


def temperature_spread(figures: Mapping[str, Any]) -> float:
    """The range of a run's temperatures, against which a change in one of them is judged."""
    temperatures = [value for key, value in figures.items() if is_temperature(key) and value]
    return max(max(temperatures) - min(temperatures), 1e-2)
