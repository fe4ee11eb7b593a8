"""A Word file as blocks, through pandoc's tree. What would be lost on the way is refused, or warned of."""

from __future__ import annotations

import json
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from io import BytesIO
from typing import Any, Literal

from reportgen import limits
from reportgen.document.drawings import MILLIMETRES
from reportgen.document.marks import Mistake, Store
from reportgen.document.nodes import Block, Callout, Equation, Heading, Items, Paragraph, Picture, Verbatim
from reportgen.document.pandoc import run_pandoc
from reportgen.document.pictures import decoded, sized
from reportgen.document.tables import typed_table
from reportgen.document.values import BLOCK_TYPES, joined
from reportgen.document.walk import find
from reportgen.errors import Place
from reportgen.exhibits.text import Footnote, LineBreak, Link, Math, Styled, Text

_AS_PDF = "Save the file as PDF, and name that as the description."
_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_FALLBACK = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"
_STYLES: dict[str, Literal["italic", "bold", "sub", "sup"]] = {
    "Emph": "italic",
    "Underline": "italic",
    "Strong": "bold",
    "Subscript": "sub",
    "Superscript": "sup",
}
# Elements that pandoc passes over, by their local names.
_NOT_READ = {
    "chart": "a chart",
    "relIds": "a SmartArt diagram",
    "OLEObject": "an embedded object, such as a formula of the old equation editor",
    "altChunk": "an embedded document",
    **dict.fromkeys(("wsp", "line", "oval", "rect", "roundrect", "polyline", "textbox"), "a shape or text box"),
    **dict.fromkeys(("strike", "dstrike"), "text that is struck through"),
}
_NOTED = {
    **dict.fromkeys(("ins", "del", "moveTo"), "The file has tracked changes. It is printed with all of them accepted."),
    "commentReference": "The file has comments, which are not printed.",
    "vanish": "The file has hidden text, which may be printed.",
    "srcRect": "A picture is cropped in Word, but is printed whole.",
}


def word_blocks(data: bytes, name: str, store: Store) -> tuple[Block, ...]:
    from lxml import etree

    try:
        with zipfile.ZipFile(BytesIO(data)) as package:
            if sum(part.file_size for part in package.infolist()) > limits.MAX_UNPACKED_BYTES:
                raise Mistake(f"Unpacked, the file exceeds {limits.MAX_UNPACKED_BYTES // limits.MEGABYTE} MB.", _AS_PDF)
            parts = {part: package.read(part) for part in package.namelist()}
        parser = etree.XMLParser(resolve_entities=False)
        texts = [part for part in parts if re.fullmatch(r"word/(document\d*|footnotes|endnotes)\.xml", part)]
        roots = [etree.fromstring(parts[part], parser) for part in texts]
        margins = [etree.fromstring(parts[p], parser) for p in parts if re.fullmatch(r"word/(head|foot)er\d*\.xml", p)]
        if not roots:
            raise ValueError("no text")
    except Mistake:
        raise
    except Exception:  # A damaged file raises anything.
        mend = "Save it as .docx with no password, or as PDF."
        raise Mistake("The file is damaged, has a password, or is not a Word file.", mend) from None
    place = Place(name)
    for root in roots:
        etree.strip_elements(root, _FALLBACK)
        _survey(root, place, store)
    if re.search(r"[^\W\d]", margin := " ".join(text for root in margins for text in _paragraphs(root)).strip()):
        store.warn(place, f"The head and foot of its pages are not printed: '{margin[:80]}'.", _AS_PDF)
    tree = json.loads(run_pandoc(["--sandbox", "-f", "docx", "-t", "json"], data, f"Reading {name} needs"))
    reader = _Tree(parts, place, store)
    blocks = (*reader.opening(tree["meta"]), *reader.blocks(tree["blocks"]))
    _check_complete(roots, blocks, place, store)
    return blocks


def _survey(root: Any, place: Place, store: Store) -> None:
    for element in root.iter("{*}*"):
        tag = element.tag.rpartition("}")[2]
        if element.get(f"{_W}val") in ("0", "false", "off") or (tag == "srcRect" and not element.attrib):
            continue
        if tag in _NOT_READ:
            raise Mistake(f"The file holds {_NOT_READ[tag]}, which cannot be carried over.", _AS_PDF)
        if tag in _NOTED:
            store.warn(place, _NOTED[tag], "Settle that in Word, or save the file as PDF.")
        # In this font an "m" shows as µ and a "W" as Ω.
        symbol = tag == "rFonts" and element.get(f"{_W}ascii") == "Symbol"
        if symbol and re.search("[A-Za-z]", typed := element.getparent().getparent().findtext(f"{_W}t") or ""):
            raise Mistake(f"The file has '{typed}' in the font Symbol, which would print as Latin letters.", _AS_PDF)


def _paragraphs(root: Any) -> Iterator[str]:
    return ("".join(text.text or "" for text in paragraph.iter(f"{_W}t")) for paragraph in root.iter(f"{_W}p"))


def _check_complete(roots: list[Any], blocks: tuple[Block, ...], place: Place, store: Store) -> None:
    """Whatever else pandoc passes over shows as words of the file that the blocks lack."""
    printed = "".join(find(blocks, str))
    runs = (text.text or "" for root in roots for text in root.iter(f"{_W}t"))
    words = Counter(word for run in runs for word in re.findall(r"[^\W_]+", run))
    if lost := [word for word, times in words.items() if printed.count(word) < times]:
        store.warn(place, f"Some of its words could not be carried over: {', '.join(lost[:8])}.", _AS_PDF)
    for node, tags, what in ((Math, ["{*}oMath"], "formula"), (Picture, ["{*}blip", "{*}imagedata"], "picture")):
        if sum(1 for _ in find(blocks, node)) < sum(1 for root in roots for _ in root.iter(*tags)):
            raise Mistake(f"The file holds a {what} that cannot be carried over.", _AS_PDF)


class _Tree:
    """Pandoc's elements are {"t": kind, "c": content}. Captions keep their author's numbers, as plain paragraphs."""

    def __init__(self, parts: dict[str, bytes], place: Place, store: Store) -> None:
        self._parts, self._place, self._store = parts, place, store

    def opening(self, meta: dict[str, Any]) -> Iterator[Block]:
        """Pandoc takes the title and what follows it out of the text."""
        for key in ("title", "subtitle", "author", "date", "abstract"):
            value = meta.get(key, {"t": "MetaList", "c": []})
            for item in value["c"] if value["t"] == "MetaList" else [value]:
                inlines = [{"t": "Strong", "c": item["c"]}] if key == "title" else item["c"]
                yield from self.blocks(item["c"]) if item["t"] == "MetaBlocks" else self._paragraphs(inlines)

    def blocks(self, elements: list[Any]) -> tuple[Block, ...]:
        return tuple(block for element in elements for block in self._block(element["t"], element.get("c")))

    def _block(self, kind: str, content: Any) -> Iterator[Block]:
        match kind:
            case "Para" | "Plain":
                yield from self._paragraphs(content)
            case "Header":
                for block in self._paragraphs(content[2]):
                    yield Heading(level=content[0], text=block.text, label="") if type(block) is Paragraph else block
            case "BulletList":
                yield Items(tuple(filter(None, map(self.blocks, content))))
            case "OrderedList":
                yield from self._numbered(content[0][0], content[0][1]["t"], list(map(self.blocks, content[1])))
            case "DefinitionList":
                for term, meanings in content:
                    yield from self._paragraphs([{"t": "Strong", "c": term}])
                    yield from (block for meaning in meanings for block in self.blocks(meaning))
            case "BlockQuote":  # Any indented paragraph is one to pandoc.
                yield from self.blocks(content)
            case "Div":
                yield from self.blocks(content[1])
            case "Figure":
                yield from (*self.blocks(content[2]), *self.blocks(content[1][1]))
            case "CodeBlock":
                yield Verbatim(content[1])
            case "Table":
                yield from self._table(content)
            case "HorizontalRule":
                pass
            case _:
                raise Mistake(f"The file holds something that cannot be carried over ({kind}).", _AS_PDF)

    def _numbered(self, start: int, style: str, items: list[tuple[Block, ...]]) -> Iterator[Block]:
        if style not in ("Decimal", "DefaultStyle"):
            self._store.warn(self._place, "A list with letters or Roman numerals is printed with numbers.", _AS_PDF)
        if start == 1:
            yield Items(tuple(item or (Paragraph(""),) for item in items), ordered=True)
            return
        for number, item in enumerate(items, start):  # A list is printed from 1, and this one goes on from another.
            opens = item[0].text if item and isinstance(item[0], Paragraph) else ""
            yield from (Paragraph(joined([f"{number}. ", opens])), *item[bool(opens) :])

    def _table(self, content: Any) -> Iterator[Block]:
        """A merged cell stands in the first of its places. Pictures in cells follow the table."""
        _, caption, columns, head, bodies, foot = content
        rows = [*head[1], *(row for body in bodies for row in (*body[2], *body[3])), *foot[1]]
        grid: dict[tuple[int, int], Text] = {}
        groups: list[Text] = [""] * len(columns)
        pictures: list[Block] = []
        for line, (_, cells) in enumerate(rows):
            position = 0
            for _, _, down, across, inner in cells:
                while (line, position) in grid:
                    position += 1
                grid |= {(line + y, position + x): "" for y in range(down) for x in range(across)}
                grid[line, position] = self._flat(self.blocks(inner), pictures)
                if line == 0 and down == 1 and across > 1 and len(rows) > 2:
                    groups[position : position + across] = [grid[line, position]] * across
        yield from self.blocks(caption[1])
        texts = [[grid.get((line, x), "") for x in range(len(columns))] for line in range(len(rows))]
        if any(groups):
            titles = zip(groups, texts.pop(0), texts[0], strict=False)
            texts[0] = [b if group else joined([a, " " if a and b else "", b]) for group, a, b in titles]
        if len(texts) == 1:  # One row only lays things out side by side, as a formula and its number.
            yield from filter(lambda p: p.text, [Paragraph(joined([p for c in texts[0] if c for p in (" ", c)][1:]))])
        elif any(map(any, texts)):
            yield typed_table(texts[0], texts[1:], groups[: len(columns)])
        if pictures and any(map(any, texts)):
            self._store.warn(self._place, "Pictures in a table or a note are printed after it.", _AS_PDF)
        yield from pictures

    def _flat(self, blocks: tuple[Block, ...], pictures: list[Block]) -> Text:
        """Blocks as the lines of a cell or a note."""
        lines: list[Text] = []
        for block in blocks:
            match block:
                case Paragraph() | Heading() | Verbatim():
                    lines.append(block.text)
                case Equation():
                    lines.append(block.math)
                case Picture():
                    pictures.append(block)
                case Callout():
                    lines.append(self._flat(block.blocks, pictures))
                case Items():
                    for number, item in enumerate(block.items, 1):
                        lines.append((f"{number}. " if block.ordered else "• ", self._flat(item, pictures)))
                case _:
                    raise Mistake("The file has a table within a table or a note.", _AS_PDF)
        return joined([piece for line in lines for piece in (LineBreak(), line)][1:])

    def _paragraphs(self, inlines: list[Any]) -> Iterator[Block]:
        """A paragraph, split where pictures and displayed formulas stand in it."""
        run: list[Any] = []
        for piece in (*self._pieces(inlines), None):
            if piece is None or isinstance(piece, BLOCK_TYPES):
                while run and run[0] in (" ", LineBreak()):
                    del run[0]
                while run and run[-1] in (" ", LineBreak()):
                    del run[-1]
                yield from [Paragraph(joined(run))] if run else ()
                yield from [piece] if piece else ()
                run = []
            else:
                run.append(piece)

    def _pieces(self, inlines: list[Any]) -> Iterator[Any]:
        for element in inlines:
            kind, content = element["t"], element.get("c")
            match kind:
                case "Str":
                    yield content
                case "Space" | "SoftBreak":
                    yield " "
                case "LineBreak":
                    yield LineBreak()
                case "Code":
                    yield Styled("code", content[1])
                case "Math":
                    math = Math(" ".join(content[1].split()), self._place)
                    yield Equation(math) if content[0]["t"] == "DisplayMath" else math
                case "Image":
                    yield self._picture(content[2][0], dict(content[0][2]).get("width", ""))
                case "Note":
                    pictures: list[Block] = []
                    yield from (Footnote(self._flat(self.blocks(content), pictures)), *pictures)
                case "Span" | "Cite":
                    yield from self._pieces(content[1])
                case "SmallCaps":
                    yield from self._pieces(content)
                case _ if kind in _STYLES or kind == "Link":
                    yield from self._wrapped(kind, content)
                case _:
                    raise Mistake(f"The file holds something that cannot be carried over ({kind}).", _AS_PDF)

    def _wrapped(self, kind: str, content: Any) -> Iterator[Any]:
        pieces = list(self._pieces(content[1] if kind == "Link" else content))
        text = joined(piece for piece in pieces if not isinstance(piece, BLOCK_TYPES))
        if kind == "Link":
            yield Link(content[2][0], text) if text and re.match("https?://|mailto:", content[2][0]) else text
        elif text:
            yield Styled(_STYLES[kind], text)
        yield from (piece for piece in pieces if isinstance(piece, BLOCK_TYPES))

    def _picture(self, target: str, width: str) -> Picture:
        data = self._parts.get(f"word/{target}") or self._parts.get(target.lstrip("/"))
        if data is None:
            raise Mistake("The file links to a picture that it does not hold.", _AS_PDF)
        try:
            picture = decoded(data, target)
        except Mistake as mistake:
            raise Mistake(mistake.message, _AS_PDF) from None
        inches = re.fullmatch(r"([0-9.]+(?:e-?[0-9]+)?)in", width)
        return sized(picture, float(inches[1]) * MILLIMETRES["in"] if inches else None)
