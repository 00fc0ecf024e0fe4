"""Holds the results of runs and studies, with the one writer and the one reader of their files.

A result lists its files as pairs of a name and a content. `files` writes such pairs, `folder` makes
the change of a folder safe, and `reader` reads them from a folder or straight from memory.
"""
