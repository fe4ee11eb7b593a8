"""Compiled bundled templates, kept in the user's cache folder as Python keeps its own bytecode.

A comparison's own templates and texts are never kept there: they may be confidential. Nor is code ever loaded from a
comparison's or an output folder, where it would bypass the sandbox.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType

import jinja2


def kept(environment: jinja2.Environment, name: str, source: str, compile_it: Callable[[], CodeType]) -> CodeType:
    """The code from the cache, if that is of this source and this compiler. Without a cache it only takes longer."""
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "reportgen"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        store = jinja2.FileSystemBytecodeCache(str(folder))
        bucket = store.get_bucket(environment, name, None, _compiler() + source)
    except (OSError, RuntimeError, EOFError, ValueError):
        return compile_it()
    if bucket.code is None:
        bucket.code = compile_it()
        with suppress(OSError):
            store.set_bucket(bucket)
    return bucket.code


@cache
def _compiler() -> str:
    """All that decides what a source compiles to."""
    package = Path(__file__).parents[1]
    parts = ("document/compiling.py", "document/marks.py", "document/sandbox.py", "writers/layouts.py")
    return jinja2.__version__ + "".join((package / part).read_text(encoding="utf-8") for part in parts)
