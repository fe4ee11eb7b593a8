"""Compiled bundled templates, kept in the user's cache folder as Python keeps its own bytecode.

A comparison's own templates and texts are never kept there: they may be confidential. Nor is code ever loaded from a
comparison's or an output folder, where it would bypass the sandbox.
"""

from __future__ import annotations

import hashlib
import marshal
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType

import jinja2


def kept(environment: jinja2.Environment, name: str, source: str, compile_it: Callable[[], CodeType]) -> CodeType:
    """The code from the cache, if that is of this source and this compiler. Without a cache it only takes longer.

    A file starts with a checksum of the source and the code, so damaged or half-written code is never run.
    """
    try:
        path = _folder() / f"{_checksum(name.encode()).decode()[:32]}.{sys.implementation.cache_tag}"
        origin = _compiler() + ascii((environment.block_start_string, name, source)).encode()
    except (OSError, RuntimeError):
        return compile_it()
    with suppress(OSError):
        seal, _, data = path.read_bytes().partition(b"\n")
        if seal == _checksum(origin + data):
            stored: CodeType = marshal.loads(data)
            return stored
    code = compile_it()
    data = marshal.dumps(code)
    with suppress(OSError):
        path.write_bytes(_checksum(origin + data) + b"\n" + data)
    return code


def _folder() -> Path:
    """A relative XDG_CACHE_HOME is ignored: it could lead into a comparison's folder."""
    stated = Path(os.environ.get("XDG_CACHE_HOME", ""))
    folder = (stated if stated.is_absolute() else Path.home() / ".cache") / "reportgen"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def _checksum(data: bytes) -> bytes:
    return hashlib.sha256(data).hexdigest().encode()


@cache
def _compiler() -> bytes:
    """All that decides what a source compiles to."""
    package = Path(__file__).parents[1]
    parts = ("document/compiling.py", "document/marks.py", "document/sandbox.py", "writers/layouts.py")
    versions = f"{sys.version} {jinja2.__version__}".encode()
    return _checksum(versions + b"".join((package / part).read_bytes() for part in parts))
