"""The plots of a result or a study that is in memory. postproc draws them from its files."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from fv.core.errors import InputError, choose

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_of(write_files: Callable[[Path], None], name: str | None) -> "Figure":
    """One plot by its name, or else the first that is no mere drawing of the device."""
    import postproc

    with tempfile.TemporaryDirectory() as folder:
        write_files(Path(folder))
        plots = postproc.plots(folder)
    if not plots:
        raise InputError("there is no plot of this. See its figures, or its table.")
    if name is None:
        return plots[min(plots, key=lambda each: each in ("device", "flat-loop"))]
    return plots[choose(name, plots, "plot")]
