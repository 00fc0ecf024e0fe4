"""What a study gives."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from fv.core.display import Displayable, Overview
from fv.core.dotted_keys import leaves, look_up
from fv.results.files import Columns, write_json
from fv.results.folder import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class StudyFiles(Displayable):
    """Writes the files of one `command`, and shows itself."""

    command: ClassVar[str]

    def columns(self) -> Columns:
        """Its main table."""
        raise NotImplementedError

    def table(self) -> Any:
        """That table as a DataFrame."""
        import pandas as pd

        return pd.DataFrame(dict(self.columns()))

    def plot(self, name: str | None = None) -> "Figure":
        """One of its plots, as a Matplotlib figure. By default, the first."""
        from fv.results.drawing import plot_of

        return plot_of(self.write_files, name)

    def _tabulated(self, title: str, warnings: Sequence[str], *headings: str) -> Overview:
        """An overview of some columns, or of all."""
        columns = self.columns()
        headings = headings or tuple(columns)
        rows = list(zip(*(columns[heading] for heading in headings), strict=True))
        return Overview(title, headings, rows, warnings)

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Write the study's files. The folder is changed whole or not at all."""
        with replacing(Path(folder), self.command) as draft:
            self.write_files(draft)

    def write_files(self, folder: Path) -> None:
        """Write them straight into a folder that exists."""
        raise NotImplementedError


class Study(StudyFiles, dict[str, Any]):
    """The dictionary that the file `stem`.json holds. It takes dotted keys too."""

    stem: ClassVar[str]

    def __missing__(self, key: str) -> Any:
        return look_up(self, key)

    def columns(self) -> Columns:
        """Each value, by dotted key."""
        values = dict(leaves(self))
        return {"key": list(values), "value": list(values.values())}

    def _overview(self) -> Overview:
        return self._tabulated(self.stem.capitalize(), self.get("warnings", ()))

    def write_files(self, folder: Path) -> None:
        """Write that file."""
        write_json(folder / f"{self.stem}.json", self)
