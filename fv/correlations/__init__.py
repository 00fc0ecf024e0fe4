"""Published correlations as pure functions in SI. Each has a `source` and its `valid` ranges."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
