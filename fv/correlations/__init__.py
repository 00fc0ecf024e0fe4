"""Provides published correlations of heat transfer and friction, as pure functions in SI.

A numeric argument of a correlation may be a number, a list, a NumPy array or a pint quantity. Each
correlation has a `source`, and a dictionary `valid` of its ranges. Outside a range it gives a
`fv.RangeWarning`.

Examples
--------
>>> from fv.correlations import gnielinski
>>> gnielinski([1e4, 1e5], 0.7).round(1).tolist()
[29.8, 178.6]
>>> gnielinski.source, gnielinski.valid["prandtl"]
('Gnielinski (1976)', (0.5, 2000))
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
