"""Defines a Matplotlib figure that a notebook shows although pyplot has not made it."""

import io
import warnings
from typing import Any

from matplotlib.figure import Figure


def save_figure(figure: Figure, target: Any) -> None:
    """Save a PNG. A character that the font lacks is drawn as a box, without a warning."""
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        figure.savefig(target, format="png")


class NotebookFigure(Figure):
    """A figure that gives a notebook its own picture."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        save_figure(self, buffer)
        return buffer.getvalue()
