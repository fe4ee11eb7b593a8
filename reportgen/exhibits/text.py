"""Running text, free of any output format. A `str` is always literal text, never markup."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from reportgen.errors import Place


@dataclass(frozen=True)
class Styled:
    """Text in italic, bold or typewriter type, or lowered or raised."""

    style: Literal["italic", "bold", "code", "sub", "sup"]
    content: Text


@dataclass(frozen=True)
class Math:
    """A formula in LaTeX notation. `place` is where it was written, for errors."""

    tex: str
    place: Place | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Link:
    """A link to a web address or a neighbouring file."""

    url: str
    content: Text


@dataclass(frozen=True)
class CrossReference:
    """A pointer to a label in the same document. Numbering fills in `kind` ("Table") and `number` ("3")."""

    label: str
    kind: str = ""
    number: str = ""


@dataclass(frozen=True)
class Citation:
    """A pointer to entries of the list of references. Numbering fills in `numbers`."""

    keys: tuple[str, ...]
    numbers: tuple[int, ...] = ()


@dataclass(frozen=True)
class Footnote:
    """A note at the foot of the page. Numbering fills in its `number`."""

    content: Text
    number: int = 0


@dataclass(frozen=True)
class LineBreak:
    """A new line within a paragraph or cell."""


Text: TypeAlias = "str | Styled | Math | Link | CrossReference | Citation | Footnote | LineBreak | tuple[Text, ...]"
