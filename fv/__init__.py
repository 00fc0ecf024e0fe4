"""Axisymmetric finite volumes for heated tubes, nanofluids, thermosyphons and heat pipes.

The public names are listed in `__init__.pyi`. Each is imported when it is first used, so that the
command line starts quickly.

Examples
--------
>>> import fv
>>> result = fv.solve(fv.load("laminar-pipe"))
>>> round(result["probes.last.nusselt"], 2)  # The exact value is 48/11.
4.36
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
