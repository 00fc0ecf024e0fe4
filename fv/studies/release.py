"""What tells one release from another. The version number does not, for it outlasts changes."""

import hashlib
from pathlib import Path

from fv.core.version import __version__


def identify(package: Path) -> str:
    """The version, and a hash of the code and its data, however they were installed."""
    digest = hashlib.sha256()
    found = {path.relative_to(package).as_posix(): path for path in package.rglob("*")}
    for name, path in sorted(found.items()):
        ours = not name.startswith("cases/") and not any(p[0] == "." for p in name.split("/"))
        if ours and path.suffix in (".py", ".csv") and path.is_file():
            lines = path.read_bytes().replace(b"\r\n", b"\n")  # Git on Windows changes line ends.
            digest.update(f"{name}\0".encode(errors="replace") + lines + b"\0")
    return f"{__version__}+{digest.hexdigest()[:12]}"
