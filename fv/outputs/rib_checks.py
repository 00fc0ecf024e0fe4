"""Says what a periodic pitch leaves out, and warns of a model that fails between ribs."""

from fv.assembly.builder import Assembly
from fv.core import notes
from fv.core.errors import celsius
from fv.core.warning_codes import WarningCode
from fv.models.table import DEFAULTS
from fv.outputs.backflow import find_backflow
from fv.outputs.streams import StreamOutputs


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
    if outputs.stream.model == "k-omega-sst" and find_backflow(outputs):
        notes.warn(
            WarningCode.MODEL_FAILS_ON_RIBS,
            'Between ribs, "k-omega-sst" reattaches the flow too late or not at all. Its friction '
            f'and Nu can be less than half of the real ones. Use "{DEFAULTS["turbulence"]}".',
        )
