"""Lists the models that a closed thermosyphon's results rest on."""

from collections.abc import Iterator

from fv.assembly.pool import Pool
from fv.core.model_errors import ModelUse
from fv.outputs.uncertainty.surfaces import pool_models


def thermosyphon_models(pool: Pool) -> Iterator[ModelUse]:
    """Yield the models inside the tube. At a weak flux, the errors on the 5 m rig apply."""
    return pool_models(pool, "thermosyphon")
