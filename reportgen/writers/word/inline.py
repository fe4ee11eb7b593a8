"""Running text, bookmarks and captions."""

from __future__ import annotations

import re
from collections.abc import Iterable

from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import Citation, CrossReference, Footnote, LineBreak, Link, Math, Styled, Text
from reportgen.writers.formulas import Formulas
from reportgen.writers.glyphs_text import curled
from reportgen.writers.markup import is_safe_link
from reportgen.writers.word import notes
from reportgen.writers.word.elements import field, run, value
from reportgen.writers.word.formulas import as_text, portable
from reportgen.writers.word.package import WordFile

STRONG = value("rStyle", "Strong")


class Inline:
    """Writes the text of one document, and keeps its bookmarks and its counts of tables, figures and equations."""

    def __init__(self, formulas: Formulas, file: WordFile, labels: Iterable[str]) -> None:
        self.formulas, self.file = formulas, file
        self._bookmarks = {label: number for number, label in enumerate(labels)}
        self._placed: set[str] = set()
        self._counts: dict[str, int] = {}
        self._notes: dict[Footnote, int] = {}

    def write(self, text: Text, *, small: bool = False, links: bool = True) -> str:
        """`small` is for tables and captions. Without `links` the result can stand inside a link."""
        return self._write(curled(text), ("small",) * small + ("in link",) * (not links))

    def _write(self, text: Text, styles: tuple[str, ...]) -> str:
        match text:
            case str():
                return run(re.sub(r"[\t\r\n]+", " ", text), _look(styles))
            case tuple():
                return "".join(self._write(part, styles) for part in text)
            case Styled(style, content):
                return self._write(content, (*styles, style))
            case Math(tex):
                omml = self.formulas[tex, False].omml
                symbols = as_text(omml) if "small" in styles else None
                return self._write(symbols, styles) if symbols else portable(omml)
            case Link(url, content) if is_safe_link(url) and not {"link", "in link"} & {*styles}:
                key = self.file.link(url, "in note" in styles)
                return f'<w:hyperlink r:id="{key}">{self._write(content, (*styles, "link"))}</w:hyperlink>'
            case Link(_, content):
                return self._write(content, styles)
            case CrossReference(label, _, number) if number:
                before, _, after = plain(text).rpartition(number)
                return (
                    run(before, _look(styles))
                    + self.reference(label, number, _look(styles))
                    + run(after, _look(styles))
                )
            case Citation(keys, numbers):
                fields = (
                    self.reference(f"source {key}", str(n), _look(styles))
                    for key, n in zip(keys, numbers, strict=False)
                )
                return self._write("[", styles) + self._write(", ", styles).join(fields) + self._write("]", styles)
            case Footnote(content) if "in note" in styles:
                return self._write((" (", content, ")"), styles)
            case Footnote():
                return self._footnote(text)
            case LineBreak():
                return run("\n")
        return self._write(plain(text), styles)

    def _footnote(self, note: Footnote) -> str:
        """A note that comes again, as in the further panels of a table, points to its first mark."""
        known, number = note in self._notes, self._notes.setdefault(note, len(self._notes) + 1)
        label = f"note {number}"
        if known:
            return field(rf"NOTEREF {self.bookmark_name(label)} \f \h", str(number), notes.MARK)
        self.file.footnotes[number] = self._write(curled(note.content), ("small", "in note"))
        return self.bookmark(label, notes.mark(number))

    def bookmark_name(self, label: str) -> str:
        """Word allows few characters in a name, so labels are counted instead."""
        return f"_Ref{100000 + self._bookmarks.setdefault(label, len(self._bookmarks))}"

    def bookmark(self, label: str, content: str) -> str:
        if not label or label in self._placed:
            return content
        self._placed.add(label)
        name, number = self.bookmark_name(label), self._bookmarks[label]
        return f'<w:bookmarkStart w:id="{number}" w:name="{name}"/>{content}<w:bookmarkEnd w:id="{number}"/>'

    def reference(self, label: str, number: str, look: str = "") -> str:
        if label not in self._bookmarks:
            return run(number, look)
        return field(rf"REF {self.bookmark_name(label)} \h \* MERGEFORMAT", number, look)

    def counted(self, kind: str, label: str, number: str, look: str = "") -> str:
        """A number that Word's own counting reproduces: where the numbers jump, the count is set."""
        prefix = number.rstrip("0123456789")
        if prefix == number:
            return self.bookmark(label, run(number, look))
        digits = number.removeprefix(prefix)
        restart = "" if int(digits) == self._counts.get(kind, 0) + 1 else rf" \r {digits}"
        self._counts[kind] = int(digits)
        return self.bookmark(label, run(prefix, look) + field(rf"SEQ {kind} \* ARABIC{restart}", digits, look))

    def caption(self, kind: str, label: str, number: str, text: Text) -> str:
        lead = (
            run(f"{kind}\u00a0", STRONG) + self.counted(kind, label, number, STRONG) + run(". ", STRONG)
            if number
            else ""
        )
        return lead + self.write(text, small=True)


def _look(styles: tuple[str, ...]) -> str:
    named = "Hyperlink" if "link" in styles else "Code" if "code" in styles else ""
    scripts = [f"{'sub' if style == 'sub' else 'super'}script" for style in styles if style in ("sub", "sup")]
    return (
        (named and value("rStyle", named))
        + "<w:b/>" * ("bold" in styles)
        + "<w:i/>" * ("italic" in styles)
        + (value("vertAlign", scripts[-1]) if scripts else "")
    )
