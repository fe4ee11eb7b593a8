"""What a build is asked for, and what it has to write."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from reportgen.document.nodes import Document
    from reportgen.errors import Problem
    from reportgen.exhibits.figure import Figure


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `reportgen build`. With `only` empty, every document of the comparison is built."""

    only: tuple[str, ...] = ()
    formats: tuple[str, ...] = ("pdf", "tex", "html")
    engine: Literal["typst", "latex"] = "typst"
    force: bool = False
    anonymous: bool = False


@dataclass(frozen=True)
class File:
    """An output that is not a document. `make` is picklable and is called only if `key` is new for this path.

    A `slow` one may be made on another core.
    """

    key: str
    make: Callable[[], bytes]
    slow: bool = False


@dataclass(frozen=True, kw_only=True)
class Contents:
    """Everything one comparison's output folder is made from. Paths are relative to that folder.

    `sources` are the folders whose files were read: the comparison's own first, then the linked ones. `layouts` are
    searched in order. `images` are figures wanted as PNG too, by path. `index` is written as HTML only.
    `key` tells an anonymous build's codes; it is kept beside the output folder.
    """

    id: str
    documents: tuple[Document, ...]
    index: Document
    sources: tuple[Path, ...]
    layouts: tuple[Path, ...]
    files: Mapping[str, File] = field(default_factory=dict)
    images: Mapping[str, Figure] = field(default_factory=dict)
    warnings: tuple[Problem, ...] = ()
    key: bytes = b""
