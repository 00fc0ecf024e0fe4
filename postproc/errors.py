"""Defines the error of a scene. `ResultsError` belongs to the reader of results."""


class ViewError(ValueError):
    """A field cannot be shown or exported as asked, or no window can be opened for it."""
