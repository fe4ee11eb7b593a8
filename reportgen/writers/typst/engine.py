"""The Typst compiler, confined to a folder of its own and shut off from the network and the clock."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from reportgen.errors import InputError, Place, Problem

FONTS = ("New Computer Modern", "New Computer Modern Math", "Libertinus Serif", "DejaVu Sans Mono")
"""The families inside the typst wheel, in the order in which they are searched for a character."""

LOADERS = re.compile(r"\b(?:import|include|eval|std)\b")
"""Only through these words can Typst code name a package, which the compiler would download."""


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


def compile_pdf(source: str, files: Mapping[str, bytes], font: str, blame: Place | None) -> bytes:
    """`blame` is the user's own layout, if there is one."""
    if word := LOADERS.search(source):
        message = f"The layout contains the word '{word[0]}', with which Typst could load packages or files."
        raise InputError(Problem(blame, message, "Remove it, from comments too; Jinja's own include is allowed."))
    import typst

    try:
        pdf: bytes = _compile({**files, "main.typ": source.encode()}, font, format="pdf", timestamp=0, pdf_tags=False)
    except typst.TypstError as error:
        line = re.search(r"^\s*\d+ │ (.*)$", error.diagnostic, re.M)
        near = f" near '{line[1].strip()[:120]}'" if line else ""
        mend = "Correct the layout." if blame else "Check the formula or picture named there."
        raise InputError(Problem(blame, f"Typst cannot set the document{near}: {error.message}.", mend)) from error
    return pdf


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

    with tempfile.TemporaryDirectory(prefix="reportgen-") as root:
        for name, data in files.items():
            Path(root, name).write_bytes(data)
        fonts = _fonts(bool(font) and font not in FONTS)
        main = str(Path(root, "main.typ"))
        return typst.compile(main, root=root, font_paths=fonts, ignore_system_fonts=True, package_path=root, **options)


@cache
def _fonts(installed: bool) -> Any:
    import typst

    return typst.Fonts(include_system_fonts=installed)
