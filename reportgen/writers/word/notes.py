"""Footnotes, which Word itself numbers and places."""

from __future__ import annotations

from reportgen.writers.word.elements import paragraph, run, value

MARK = value("rStyle", "FootnoteReference")
SEPARATORS = {-1: "separator", 0: "continuationSeparator"}
"""The rules above the notes are stored as notes too, by these ids."""


def mark(number: int) -> str:
    return f'<w:r><w:rPr>{MARK}</w:rPr><w:footnoteReference w:id="{number}"/></w:r>'


def note(number: int, content: str) -> str:
    lead = f"<w:r><w:rPr>{MARK}</w:rPr><w:footnoteRef/></w:r>{run(' ')}"
    return f'<w:footnote w:id="{number}">{paragraph(lead + content, "FootnoteText")}</w:footnote>'


def separators() -> str:
    return "".join(
        f'<w:footnote w:type="{kind}" w:id="{number}">{paragraph(f"<w:r><w:{kind}/></w:r>", "Normal")}</w:footnote>'
        for number, kind in SEPARATORS.items()
    )
