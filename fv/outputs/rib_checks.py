"""Says what a periodic pitch leaves out, and warns of a model that fails between ribs."""

from fv.assembly.builder import Assembly
from fv.core import notes
from fv.core.errors import celsius
from fv.core.warning_codes import WarningCode
from fv.models.table import RIB_MODEL
from fv.outputs.backflow import find_backflow
from fv.outputs.streams import StreamOutputs

_TOO_SOON = "reattaches a fast flow too soon. Its friction and Nu can be over 50 % too high"
_FAULTS = {
    "k-omega-sst": "reattaches the flow too late. Its friction and Nu can be 40 % too low",
    "k-epsilon-pipe": _TOO_SOON,
    "k-epsilon-akn": _TOO_SOON,
}


def note_periodic(tube: Assembly) -> None:
    """Say that the results are those of one pitch, with the inlet's properties."""
    assert tube.core
    notes.cite("periodic pitch", "Patankar, Liu and Sparrow (1977)")
    notes.warn(
        WarningCode.PERIODIC_PITCH,
        f"This is {tube.grid.z[-1]:g} m of periodic, developed flow, and the heat rate and the "
        "pressure drop are those of that length. The properties are taken at the inlet's "
        f"temperature, {celsius(tube.core.inflow.temperature)}, and buoyancy is left out.",
    )


def check_rib_model(outputs: StreamOutputs) -> None:
    """Warn if the flow separates from ribs, and is solved by a model that fails there."""
    if (model := outputs.stream.model) in _FAULTS and find_backflow(outputs):
        notes.warn(
            WarningCode.MODEL_FAILS_ON_RIBS,
            f'Between ribs, "{model}" {_FAULTS[model]}. Use "{RIB_MODEL}", which is their default.',
        )
