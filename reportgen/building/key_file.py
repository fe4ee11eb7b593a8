"""The key to an anonymous build's codes. It lies beside the output folder, so that sending the folder leaves it."""

from __future__ import annotations

from pathlib import Path

from reportgen.building.workspace import in_the_way
from reportgen.folders import is_link

OPENING = "\ufeff# Confidential: the key to the codes of an anonymous build"


def key_path(output: Path) -> Path:
    """Where the key to this output folder is."""
    return output.with_name(f"{output.name}-key.csv")


def write_key(output: Path, key: bytes) -> None:
    """Replace an earlier key, whole or not at all, but no other file."""
    path = key_path(output)
    if is_link(path) or path.is_dir() or (path.exists() and not path.read_bytes().startswith(OPENING.encode())):
        raise in_the_way(path)
    if not path.exists() or path.read_bytes() != key:
        partial = path.with_name(f".{path.name}")
        partial.unlink(missing_ok=True)
        partial.write_bytes(key)
        partial.replace(path)
