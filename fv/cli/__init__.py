"""This package is the command `fv`. A command imports what it needs only when it runs."""

import gc
import os
import sys


def main() -> None:
    """Run the command line."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Starting idle threads takes time.
    os.environ.setdefault("PYTHONSAFEPATH", "1")  # Workers import nothing from the user's folder.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # The search for them is slow.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    if sys.argv[1:2] == ["run"]:
        # Most of a run is the import of libraries, which makes many objects and no garbage.
        gc.set_threshold(500_000)
    from fv.cli.app import run_app

    try:
        run_app()
    finally:
        gc.freeze()  # Searching the imported libraries for cycles on the way out takes time.
