"""Keeps the finished points of a study in a file, so that an interrupted study can resume."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import Any


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


class Journal(dict[str, dict[str, Any]]):
    """Maps the name of each finished point to its outcome. Damaged lines are skipped."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        with suppress(OSError):
            for line in path.read_bytes().splitlines() if path else ():
                with suppress(ValueError, TypeError, AttributeError):
                    name, checksum, text = json.loads(line)
                    if _checksum(text) == checksum:
                        self[name] = json.loads(text)

    def record(self, name: str, outcome: dict[str, Any]) -> None:
        """Append a point to the file. If that fails, the study goes on, but cannot be resumed."""
        if self._path:
            text = json.dumps(outcome)
            with suppress(OSError):
                self._path.parent.mkdir(parents=True, exist_ok=True)
                with self._path.open("a", encoding="utf-8") as file:
                    file.write("\n" + json.dumps([name, _checksum(text), text]))
