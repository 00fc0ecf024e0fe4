"""Which of a summary's figures a reader is shown, and under which headings."""

from collections.abc import Mapping
from typing import Any

from postproc.labels import describe

_BOOKKEEPING = {
    "format",
    "axifv",
    "kind",
    "converged",
    "warnings",
    "warning_codes",
    "sources",
    "regions",
    "mesh",
    "properties",
}
_DETAIL = {"pressure_Pa", "wall_shear_Pa", "y_plus", "centre_velocity_ratio", "intermittency"}


def sections(
    summary: Mapping[str, Any], heading: str = "", prefix: str = ""
) -> list[tuple[str, dict[str, Any]]]:
    """Headings, each with its figures by dotted key. The first heading is empty."""
    own: dict[str, Any] = {}
    nested = []
    for key, value in summary.items():
        named = prefix in ("probes.", "jackets.")
        if not named and (
            key in _BOOKKEEPING
            or key in _DETAIL
            or (key == "hydrostatic_pressure_Pa" and not value)
        ):
            continue
        if isinstance(value, Mapping):
            title = (
                f"{prefix[:-2].capitalize()} {key}"
                if named
                else f"{heading}: {key}"
                if heading
                else key
            )
            nested += sections(value, title, f"{prefix}{key}.")
        elif not isinstance(value, list):
            own[prefix + key] = value
    return ([(heading, own)] if own else []) + nested


def caption(heading: str) -> str:
    """A heading in words. One that holds a user's name for a part is left as it is."""
    return heading if heading.startswith(("Probe ", "Jacket ")) else describe(heading)[0]
