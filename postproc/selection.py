"""Only fv/cli/terminal.py imports this. The rename script deletes it."""

from postproc.labels import group_caption as caption
from postproc.labels import group_results as sections

__all__ = ["caption", "sections"]
