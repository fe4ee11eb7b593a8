"""The comments and tracked changes in a Word file (ECMA-376, 17.13). python-docx reads no tracked changes."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from lxml import etree

from reportgen.intake.grid import tidy
from reportgen.intake.returned import (
    FRONT,
    Note,
    Returned,
    change,
    fingerprint_in,
    in_context,
    in_table,
    reply,
    shortened,
    within,
)
from reportgen.intake.symbol_font import from_symbol, is_symbol

_CHANGES = ("ins", "del", "moveFrom", "moveTo")
_NEW = ("ins", "moveTo")
_SIGNS = {"tab": " ", "br": " ", "cr": " ", "noBreakHyphen": "-", "drawing": "[picture]", "sym": "[symbol]"}
_SCRIPTS = {"sup": "^", "sub": "_", "den": "/", "superscript": "^", "subscript": "_"}
_UNREAD = ("Fallback", "pPr", "rPr", "trPr", "tcPr", "tblPr", "ctrlPr")


@dataclass(frozen=True)
class _Piece:
    """A run of text, or with "\\n" the end of a paragraph. `kind` is that of its change, and `move` pairs two."""

    text: str = ""
    section: str = ""
    kind: str = ""
    author: str = ""
    move: str = ""


def read_word(package: zipfile.ZipFile) -> Returned:
    parser = etree.XMLParser(resolve_entities=False)
    wanted = r"word/(document|styles|footnotes|endnotes|commentsExtended|comments|header|footer)(?:[-\d][\w-]*)?\.xml"
    trees = [
        (match[1], etree.fromstring(package.read(name), parser))
        for name in sorted(package.namelist())
        if (match := re.fullmatch(wanted, name))
    ]
    parts = dict(trees)
    if "docProps/core.xml" in package.namelist():
        parts["core"] = etree.fromstring(package.read("docProps/core.xml"), parser)
    text = _Text({_get(style, "styleId"): style for style in _all(parts.get("styles"), "style")})
    text.read(parts["document"])
    for kind in ("footnote", "endnote"):
        for note in _all(parts.get(f"{kind}s"), kind):
            text.section = text.notes.get((kind, _get(note, "id")), kind)
            text.read(note)
    margins = [tree for name, tree in trees if name in ("header", "footer")]
    text.section = "Head or foot of the page"
    for tree in margins:
        text.read(tree)
    found = sorted([*_comments(text, parts), *_changes(text.pieces)], key=lambda item: item[0])
    heads = (*(title.text or "" for title in _all(parts.get("core"), "title")), *map(text.words, margins))
    formats = any(_all(parts["document"], f"{name}PrChange") for name in ("r", "p", "tbl", "tr", "tc", "sect"))
    passed_over = "Tracked changes of formatting" * formats
    return Returned(tuple(note for _, note in found), heads, fingerprint_in(" ".join(heads)), passed_over)


def _all(tree: Any, name: str) -> list[Any]:
    return [] if tree is None else list(tree.iter(f"{{*}}{name}"))


def _get(element: Any, name: str) -> str:
    """An attribute, in whichever namespace."""
    items = () if element is None else element.items()
    return next((value for key, value in items if key.rpartition("}")[2] == name), "")


def _spanned(row: Any) -> list[Any]:
    """A row's cells, each once for every column that it spans."""
    spans = ((cell, _get(cell.find("{*}tcPr/{*}gridSpan"), "val")) for cell in row.iterfind("{*}tc"))
    return [cell for cell, span in spans for _ in range(min(int(span or 1), 64))]


def _original(pieces: Sequence[_Piece]) -> str:
    return "".join(piece.text for piece in pieces if piece.kind not in _NEW)


class _Text:
    """A document as one row of pieces. `anchors` has where each comment begins and ends among them."""

    def __init__(self, styles: dict[str, Any]) -> None:
        self.styles, self.section, self.table, self.caption, self.move = styles, "", "", "", ""
        self.top, self.cell = "", ""
        self.cells: dict[Any, tuple[Any, list[Any]]] = {}
        self.pieces: list[_Piece] = []
        self.anchors: dict[str, list[int]] = {}
        self.notes: dict[tuple[str, str], str] = {}

    def read(self, element: Any, state: _Piece = _Piece()) -> None:
        name = etree.QName(element).localname if isinstance(element.tag, str) else "Fallback"
        if name in _UNREAD:
            return
        start = len(self.pieces)
        if name in _CHANGES:
            state = self._changed(state, element)
        elif name == "tr":
            state = self._changed(state, *element.iterfind("{*}trPr/*"))
        elif name == "tbl":
            self.table = self.caption
            self._survey(element)
        elif name == "tc" and element in self.cells:
            first, heads = self.cells[element]
            titles = dict.fromkeys(self.words(head, original=True) for head in heads)
            self.cell = in_table("", self.words(first, original=True), tidy(" ".join(titles)))
        elif name in ("t", "delText"):
            self._add(state, (from_symbol if self._in_symbol(element.getparent()) else str)(element.text or ""))
        elif name == "sym" and is_symbol(_get(element, "font")):
            self._add(state, from_symbol(chr(int(_get(element, "char"), 16))))
        elif name in _SIGNS:
            self._add(state, _SIGNS[name])
        elif name in ("commentRangeStart", "commentRangeEnd", "commentReference"):
            self.anchors.setdefault(_get(element, "id"), []).append(start)
        elif name in ("moveFromRangeStart", "moveToRangeStart"):
            self.move = _get(element, "name")
        elif name in ("footnoteReference", "endnoteReference"):
            kind = name.removesuffix("Reference")
            self.notes[kind, _get(element, "id")] = ", ".join(filter(None, (self.section, kind)))
        script = _get(element.find("{*}rPr/{*}vertAlign"), "val") if name == "r" else name
        if script in _SCRIPTS and any(element.itertext()):
            self._add(state, _SCRIPTS[script])
        for child in element:
            self.read(child, state)
        if name == "tbl":
            self.table = ""
        elif name == "tc":
            self.cell = ""
        elif name == "p":
            self._end_paragraph(element, state, start)

    def words(self, element: Any, *, original: bool = False) -> str:
        """As it reads with its changes accepted; or if it is wanted and there is one, as it was."""
        text = _Text(self.styles)
        text.read(element)
        accepted = "".join(piece.text for piece in text.pieces if piece.kind in ("", *_NEW))
        return tidy(_original(text.pieces) * original) or tidy(accepted)

    def _survey(self, table: Any) -> None:
        """For each cell below the head that bears a note, the first of its row and those that head its column."""
        rows = [_spanned(row) for row in table.iterfind("{*}tr")]
        grouped = bool(rows) and any(_all(cell, "gridSpan") or _all(cell, "vMerge") for cell in rows[0])
        heads = rows[: 1 + grouped]
        marks = [f"{{*}}{name}" for name in (*_CHANGES, "commentRangeStart", "commentReference")]
        for row in rows[len(heads) :]:
            if row and next(row[0].getparent().iter(*marks), None) is not None:
                for n, cell in enumerate(row):
                    self.cells.setdefault(cell, (row[0], [head[n] for head in heads if 0 < n < len(head)]))

    def _in_symbol(self, run: Any) -> bool:
        """The run's own font counts, then its style's, then that of its paragraph's style."""
        paragraph = next(run.iterancestors("{*}p"), run)
        styles = (run.find("{*}rPr/{*}rStyle"), paragraph.find("{*}pPr/{*}pStyle"))
        holders = (run, *(self.styles.get(_get(style, "val")) for style in styles))
        fonts = (holder.find("{*}rPr/{*}rFonts") for holder in holders if holder is not None)
        names = (_get(font, key) for font in fonts for key in ("asciiTheme", "ascii", "hAnsi"))
        return is_symbol(next(filter(None, names), ""))

    def _changed(self, state: _Piece, *elements: Any) -> _Piece:
        for element in elements:
            if (kind := etree.QName(element).localname) in _CHANGES:
                move = self.move * kind.startswith("move")
                state = _Piece(kind=kind, author=tidy(_get(element, "author")), move=move)
        return state

    def _add(self, state: _Piece, text: str) -> None:
        self.pieces.append(
            replace(state, text=text, section=", ".join(filter(None, (self.section, self.table, self.cell))))
        )

    def _end_paragraph(self, paragraph: Any, state: _Piece, start: int) -> None:
        style = _get(paragraph.find("{*}pPr/{*}pStyle"), "val")
        words = tidy(_original(self.pieces[start:]))
        style = (_get(self.styles[style].find("{*}name"), "val") if style in self.styles else style).lower()
        section = self.section
        if words and (level := re.fullmatch(r"heading ?(\d)|toc ?heading", style)):
            self.top = words if level[1] in ("1", None) else self.top
            section = words if level[1] in ("1", None) else within(self.top, words)
        elif words and section == "Contents" and not style.startswith(("toc", "contents")):
            section = FRONT
        if section != self.section:
            self.section = section
            self.pieces[start:] = [replace(piece, section=section) for piece in self.pieces[start:]]
        elif style == "caption" and (label := re.match(r"(?:Figure|Table) [A-Z]?\.?\d+", words)):
            place = ", ".join(filter(None, (section, label[0])))
            self.pieces[start:] = [replace(piece, section=place) for piece in self.pieces[start:]]
        if words and not self.table:
            caption = re.match(r"Table [A-Z]?\.?\d+(?=[.:,]| \()", words)
            self.caption = caption[0] if caption else ""
        self._add(self._changed(state, *paragraph.iterfind("{*}pPr/{*}rPr/*")), "\n")


def _around(pieces: Sequence[_Piece], start: int, end: int) -> tuple[str, str]:
    """The rest of the paragraphs as they were, before and after these pieces."""
    before = _original(pieces[max(0, start - 200) : start]).rpartition("\n")[2]
    whole = end > start and pieces[end - 1].text == "\n" and pieces[end - 1].kind not in _NEW
    return before, "" if whole else _original(pieces[end : end + 200]).partition("\n")[0]


def _comments(text: _Text, parts: dict[str, Any]) -> Iterator[tuple[int, Note]]:
    comments, pieces = _all(parts.get("comments"), "comment"), text.pieces
    owners = {_get(paragraph, "paraId"): comment for comment in comments for paragraph in _all(comment, "p")}
    parents = {
        _get(owners.get(_get(item, "paraId")), "id"): owners.get(answered)
        for item in _all(parts.get("commentsExtended"), "commentEx")
        if (answered := _get(item, "paraIdParent"))
    }
    for comment in comments:
        said, parent = text.words(comment) or "Marked, with no comment.", parents.get(_get(comment, "id"))
        at = text.anchors.get(_get(comment if parent is None else parent, "id"))
        section = passage = ""
        if at:
            start, end = at[0], at[min(1, len(at) - 1)]
            before, after = _around(pieces, start, end)
            section = pieces[min(start, len(pieces) - 1)].section
            passage = shortened(_original(pieces[start:end])) or in_context(before, "", after)
        said = said if parent is None else reply(said, text.words(parent))
        yield at[0] if at else len(pieces), Note(tidy(_get(comment, "author")), section, passage, said)


def _changes(pieces: Sequence[_Piece]) -> Iterator[tuple[int, Note]]:
    """What one author changed in one place is one note, and so are the two ends of a move."""
    spans, start = [], 0
    for (changed, *_), group in groupby(pieces, lambda piece: (bool(piece.kind), piece.author, piece.move)):
        end = start + len(list(group))
        spans += [(start, end)] * changed
        start = end
    ends = {(pieces[a].move, pieces[a].kind): a for a, _ in reversed(spans) if pieces[a].move}
    for start, end in spans:
        first, (before, after) = pieces[start], _around(pieces, start, end)
        old = _original(pieces[start:end])
        new = "".join(piece.text for piece in pieces[start:end] if piece.kind in _NEW)
        said = change(old, new, before)
        if (first.move, "moveFrom") in ends and (to := ends.get((first.move, "moveTo"))) is not None:
            if first.kind == "moveTo" or not tidy(old):
                continue
            lead, rest = (words.split() for words in _around(pieces, to, to))
            beside = f"after “{' '.join(lead[-5:])}”" if lead else f"before “{' '.join(rest[:5])}”" * bool(rest)
            said = f"Move “{shortened(old)}” to {', '.join(filter(None, (pieces[to].section, beside))) or 'the start'}."
        if old or new:
            yield start, Note(first.author, first.section, in_context(before, old, after), said)
