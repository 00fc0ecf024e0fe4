"""What a run gives."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from fv.case.base import Case
from fv.case.loading import as_toml
from fv.core.display import Displayable, Overview
from fv.core.dotted_keys import leaves, look_up
from fv.core.errors import InputError, choose
from fv.results.fields import Fields, as_mesh, write_fields, write_frames
from fv.results.files import Columns, write_csv, write_json
from fv.results.folder import replacing
from fv.results.keys import figures_of, leading_first

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fv.results.for_fipy import FipyFields
    from fv.transport.start import WarmStart


@dataclass(frozen=True, repr=False)
class Result(Displayable):
    """A solved case.

    `case` has every default filled in. `summary` is what summary.json holds, and `tables` what
    the CSV files hold. `frames` are the fields of a transient, with their times. `texts` are
    further files, by name. `result["probes.last.nusselt"]` looks a figure up.
    """

    case: Case
    summary: dict[str, Any]
    tables: dict[str, Columns] = field(default_factory=dict)
    fields: Fields | None = None
    frames: Sequence[tuple[float, Fields]] = ()
    texts: dict[str, str] = field(default_factory=dict)
    state: "WarmStart | None" = field(default=None, compare=False)
    """What another solve can start from. It is not written."""

    __iter__ = None  # Or Python would try the keys 0, 1 and so on.

    def __getitem__(self, key: str) -> Any:
        return look_up(self.summary, key)

    def __contains__(self, key: str) -> bool:
        try:
            self[key]
        except KeyError:
            return False
        return True

    def _ipython_key_completions_(self) -> list[str]:
        return [key for key, _ in leaves(self.summary)]

    def _overview(self) -> Overview:
        figures = figures_of(self.summary)
        rows = [(key, figures[key]) for key in leading_first(figures)]
        return Overview(self.case.heading("result"), (), rows, self.summary.get("warnings", ()))

    @classmethod
    def read(cls, folder: str | os.PathLike[str]) -> Self:
        """The result that `write` or `fv run` left in a folder, or in its `results`."""
        from fv.results.stored import read_run

        return cls(**read_run(Path(folder)))

    def table(self, name: str | None = None) -> Any:
        """One of the `tables`, "probes" or "summary", as a DataFrame. By default, the first."""
        import pandas as pd

        probes = self.summary.get("probes")
        names = [*self.tables, *["probes"] * bool(probes), "summary"]
        name = names[0] if name is None else choose(name, names, "table")
        if name == "probes":
            return pd.DataFrame.from_dict(probes, orient="index")
        return pd.DataFrame(
            dict(self.tables[name]) if name != "summary" else [figures_of(self.summary)]
        )

    def plot(self, name: str | None = None) -> "Figure":
        """One of the report's plots, as a Matplotlib figure. By default, the first."""
        from fv.results.drawing import plot_of

        return plot_of(self.write_files, name)

    def _fields(self) -> Fields:
        if not self.fields:
            raise InputError(f'a "{self.case.kind}" result has no mesh, and so no fields.')
        return self.fields

    def to_pyvista(self) -> Any:
        """The (z, r) plane and its fields, as fields.vtu holds them."""
        import pyvista

        grid = pyvista.from_meshio(as_mesh(self._fields())).copy()
        grid.set_active_scalars("temperature")
        return grid

    def to_fipy(self, region: str | None = None) -> "FipyFields":
        """A cylindrical mesh and the fields on it, of one region or of all that span the tube.

        Vectors are (r, z). With a stream, `mass_flux` holds ρu on the faces, and conserves mass.
        """
        from fv.results.for_fipy import to_fipy

        return to_fipy(self._fields(), region)

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Write the result files. The folder is changed whole or not at all."""
        with replacing(Path(folder), "run") as draft:
            self.write_files(draft)

    def write_files(self, folder: Path) -> None:
        """Write them straight into a folder that exists."""
        write_json(folder / "summary.json", self.summary)
        (folder / "case.resolved.toml").write_text(
            as_toml(self.case), encoding="utf-8", errors="replace"
        )
        for name, columns in self.tables.items():
            write_csv(folder / f"{name}.csv", columns)
        for name, text in self.texts.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8")
        if self.fields:
            write_fields(folder / "fields.vtu", self.fields)
        if self.frames:
            write_frames(folder, self.frames)
