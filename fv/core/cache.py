"""Keeps unit factors and property tables on the disk. Compiled kernels share its folder.

An entry appears in one rename and carries a checksum, so processes can share the cache, and a
damaged entry is made again. A cache that cannot be written costs time and nothing else: its entries
then last as long as the process, which hands them to its workers.
"""

import hashlib
import io
import logging
import os
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np
import platformdirs

from fv.core.arrays import Array

_CHECKSUM = 32
_warned = False
unsaved: dict[str, bytes] = {}
"""The entries that could not be written to the disk, by key."""


def folder() -> Path:
    """Return the folder that AXIFV_CACHE names, or else the user's cache folder."""
    if named := os.environ.get("AXIFV_CACHE"):
        return Path(named)
    with suppress(RuntimeError):
        if (usual := Path(platformdirs.user_cache_dir("axifv"))).is_absolute():
            return usual
    raise OSError("this user has no home folder")


def _path(key: str) -> Path:
    return folder() / hashlib.sha256(key.encode(errors="replace")).hexdigest()[:32]


def load(key: str) -> bytes | None:
    """Return the stored bytes, or None if they are missing or damaged."""
    try:
        content = _path(key).read_bytes()
    except OSError:
        return unsaved.get(key)
    payload = content[_CHECKSUM:]
    return payload if hashlib.sha256(payload).digest() == content[:_CHECKSUM] else unsaved.get(key)


def _write(path: Path, content: bytes) -> None:
    draft = path.with_suffix(f".{uuid.uuid4().hex}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


def warn_unwritable(error: OSError) -> None:
    """Say, once in each process, that the cache cannot be written."""
    global _warned
    if not _warned:
        _warned = True
        logging.getLogger(__name__).warning(
            "The cache cannot be written (%s), so every run will start slowly. Set "
            "AXIFV_CACHE to a folder of your own.",
            error.strerror or error,
        )


def store(key: str, payload: bytes) -> None:
    """Keep these bytes, on the disk if it allows."""
    try:
        _write(_path(key), hashlib.sha256(payload).digest() + payload)
    except OSError as error:
        if load(key) is not None:  # Another process has made it, and on Windows may hold it open.
            return
        warn_unwritable(error)
        unsaved[key] = payload


def cached_array(key: str, compute: Callable[[], Array]) -> Array:
    """Return the array that is stored under this key, after computing it if it is missing."""
    if (payload := load(key)) is not None:
        return np.load(io.BytesIO(payload))
    array, buffer = compute(), io.BytesIO()
    np.save(buffer, array)
    store(key, buffer.getvalue())
    return array
