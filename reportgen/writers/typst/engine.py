"""The Typst compiler, confined to a folder of its own and shut off from the network and the clock."""

from __future__ import annotations

import json
import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, cast

from reportgen.errors import InputError, Place, Problem

FONTS = ("New Computer Modern", "New Computer Modern Math", "Libertinus Serif", "DejaVu Sans Mono")
"""The families inside the typst wheel, in the order in which they are searched for a character."""

LOADERS = re.compile(r"\b(?:import|include|eval|std)\b")
"""Only through these words can Typst code name a package, which the compiler would download."""

# Typst keeps the layouts of its last ten runs, which for long documents come to a gigabyte. Empty runs push them out.
_REMEMBERED, _LONG = 10, 100_000


def string(text: str) -> str:
    r"""A Typst string literal: never markup, whatever it holds.

    >>> print(string('#a "b" \\'))
    "#a \"b\" \\"
    """
    return '"' + disarm(text.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def disarm(text: str) -> str:
    """Spell the `LOADERS` in a string with an escape, so that any left in the source are code."""
    return LOADERS.sub(lambda word: f"\\u{{{ord(word[0][0]):x}}}{word[0][1:]}", text)


def font_list(font: str) -> str:
    """The user's font, if any, then the bundled ones, as a Typst array."""
    return f"({', '.join(string(family) for family in (font, *FONTS) if family)})"


class Spot(NamedTuple):
    """A marked place: its page, from 1, and points from the top left corner."""

    page: int
    x: float
    y: float


Spots = Mapping[tuple[str, int], Spot]
"""By the kind and number of the mark."""


class Typesetter:
    """Sets one document, as often as its first line changes. What has not changed is not worked out again."""

    def __init__(self, root: Path, source: str, font: str) -> None:
        import typst

        self._main, self._source = root / "main.typ", source
        self._main.touch()
        fonts = _fonts(bool(font) and font not in FONTS)
        self._compiler = typst.Compiler(self._main, root, fonts, ignore_system_fonts=True, package_path=root)

    def locate(self, line: str) -> Spots:
        """Where the marks of `marks.typ.jinja` fall."""
        self._main.write_bytes((line + self._source).encode())
        try:
            marks = json.loads(self._compiler.query("<spot>", field="value"))
        except RuntimeError:
            self._compiler.compile(format="pdf")  # Fails likewise, and says where.
            raise
        return {(kind, number): Spot(*place) for kind, number, *place in marks}

    def pdf(self, line: str, archival: bool) -> bytes:
        """Tagged, and PDF/A if it is to be `archival` and nothing in it, such as a PDF picture, rules that out."""
        import typst

        self._main.write_bytes((line + self._source).encode())
        if archival:
            with suppress(typst.TypstError):
                return cast(bytes, self._compiler.compile(format="pdf", timestamp=0, pdf_standards="a-2b"))
        return cast(bytes, self._compiler.compile(format="pdf", timestamp=0))


@contextmanager
def typesetter(source: str, files: Mapping[str, bytes], font: str, blame: Place | None) -> Iterator[Typesetter]:
    """`blame` is the user's own layout, if there is one."""
    if word := LOADERS.search(source):
        message = f"The layout contains the word '{word[0]}', with which Typst could load packages or files."
        raise InputError(Problem(blame, message, "Remove it, from comments too; Jinja's own include is allowed."))
    import typst

    try:
        with _folder(files) as root:
            yield Typesetter(root, source, font)
            if len(source) > _LONG:
                empty = Typesetter(root, "", font)
                for _ in range(_REMEMBERED + 1):
                    empty.pdf("", archival=False)
    except typst.TypstError as error:
        line = re.search(r"^\s*\d+ │ (.*)$", error.diagnostic, re.M)
        near = f" near '{line[1].strip()[:120]}'" if line else ""
        mend = "Correct the layout." if blame else "Check the formula or picture named there."
        raise InputError(Problem(blame, f"Typst cannot set the document{near}: {error.message}.", mend)) from error


def has_font(family: str) -> bool:
    """Whether a family is bundled or installed."""
    return family.casefold() in map(str.casefold, _fonts(family not in FONTS).families())


def lacking(characters: Sequence[str], font: str) -> list[str]:
    """The characters that no font has: those drawn just as an unassigned one is."""
    setup = f"#set page(width: 30pt, height: 30pt, margin: 0pt)\n#set text(font: {font_list(font)}, dir: ltr)\n"
    source = setup + "#pagebreak()".join(f"#{string(character)}" for character in (*characters, "\U0010fffd"))
    *pages, unassigned = _compile({"main.typ": source.encode()}, font, format="svg")
    return [character for character, drawn in zip(characters, pages, strict=True) if drawn == unassigned]


def _compile(files: dict[str, bytes], font: str, **options: Any) -> Any:
    import typst

    with _folder(files) as root:
        fonts = _fonts(bool(font) and font not in FONTS)
        main = str(Path(root, "main.typ"))
        return typst.compile(
            main, root=str(root), font_paths=fonts, ignore_system_fonts=True, package_path=root, **options
        )


@contextmanager
def _folder(files: Mapping[str, bytes]) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="reportgen-") as root:
        for name, data in files.items():
            Path(root, name).write_bytes(data)
        yield Path(root)


@cache
def _fonts(installed: bool) -> Any:
    import typst

    return typst.Fonts(include_system_fonts=installed)
