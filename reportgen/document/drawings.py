"""SVG and PDF files as pictures at their own size, in millimetres."""

from __future__ import annotations

import logging
import math
import re
from functools import lru_cache
from io import BytesIO
from typing import Any

from reportgen.document.marks import Mistake
from reportgen.document.nodes import Picture

MAX_PAGES = 100
MILLIMETRES = {"mm": 1.0, "cm": 10.0, "in": 25.4, "pt": 25.4 / 72, "pc": 25.4 / 6, "px": 25.4 / 96, "": 25.4 / 96}
_SVG = "{http://www.w3.org/2000/svg}"
_LENGTH = re.compile(r" *([0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?) *(mm|cm|in|pt|pc|px|) *")
_OUTSIDE = re.compile(r"""(?i)@import|url\((?![\s"']*(?:#|data:))""")


def svg_picture(data: bytes, name: str) -> Picture:
    """Only one that every format shows alike: whole in itself, and with no script or HTML."""
    from lxml import etree

    try:
        root = etree.fromstring(data, etree.XMLParser(resolve_entities="internal", no_network=True, huge_tree=True))
    except etree.XMLSyntaxError as error:
        raise Mistake(f"'{name}' cannot be read as SVG, at its line {error.lineno}.", "Export it again.") from None
    if root.tag != f"{_SVG}svg":
        raise Mistake(f"'{name}' is not an SVG picture.", "Export it again, as plain SVG.")
    for element in root.iter(etree.Element):
        if fault := _fault(element):
            mend = "Export it as plain SVG with its pictures embedded, or as PDF."
            raise Mistake(f"The picture '{name}' {fault}, at its line {element.sourceline}.", mend)
    width, height = _svg_size(root)
    if not (0 < width < math.inf and 0 < height < math.inf):
        raise Mistake(f"The picture '{name}' states no size.", "Give it a viewBox, or a width and a height.")
    return Picture(name="", suffix="svg", data=etree.tostring(root, encoding="utf-8"), width=width, height=height)


def _fault(element: Any) -> str:
    tag, attributes = element.tag.removeprefix(_SVG), {k.rpartition("}")[2]: v for k, v in element.items()}
    address = attributes.get("href", "#").strip()
    if tag == "script" or any(key.startswith("on") for key in element.attrib) or address.startswith("javascript:"):
        return "holds a script"
    if tag == "flowRoot" or (tag == "foreignObject" and element.getparent().tag != f"{_SVG}switch"):
        return "holds flowed text or HTML, which a PDF would not show"
    if tag == "foreignObject" and (words := _only_in_html(element)):
        return f"has the text '{words[:40]}' as HTML, which a PDF would not show as it is"
    styles = " ".join([*attributes.values(), element.text or "" if tag == "style" else ""])
    if _OUTSIDE.search(styles) or (tag != "a" and not address.startswith(("#", "data:"))):
        return "needs another file"
    return ""


def _only_in_html(element: Any) -> str:
    """Its words, unless what stands in for it is a picture, or has the same. draw.io cuts long ones short there."""
    words, others = " ".join("".join(element.itertext()).split()), list(element.itersiblings(f"{_SVG}*"))[:1]
    if any(other.tag == f"{_SVG}image" for other in others):
        return ""
    same = "".join(words.split()) == "".join("".join(text for other in others for text in other.itertext()).split())
    return "" if same and not list(element.iter("{*}sup", "{*}sub")) else words


def _svg_size(root: Any) -> tuple[float, float]:
    lengths = (_LENGTH.fullmatch(root.get(side, "")) for side in ("width", "height"))
    width, height = (float(found[1]) * MILLIMETRES[found[2]] if found else 0.0 for found in lengths)
    try:
        _, _, across, down = (float(part) * MILLIMETRES["px"] for part in root.get("viewBox").replace(",", " ").split())
        width = width or (height * across / down if height else across)
        return width, height or width * down / across
    except (AttributeError, ValueError, ZeroDivisionError):
        return width, height


@lru_cache(maxsize=16)
def pdf_pages(data: bytes, name: str) -> tuple[tuple[Picture, bool], ...]:
    """Each page as a PDF of its own, and whether it had notes or fields, which no picture of it shows."""
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.ERROR)
    try:
        pages = PdfReader(BytesIO(data)).pages
        if not 0 < len(pages) <= MAX_PAGES:
            raise Mistake(f"'{name}' has {len(pages)} pages.", f"Give a file of 1 to {MAX_PAGES} pages.")
        return tuple((_page(page), _annotated(page)) for page in pages)
    except Mistake:
        raise
    except Exception:  # A damaged file raises anything.
        mend = "Print it to a new PDF file, with no password."
        raise Mistake(f"'{name}' is damaged, has a password, or is not a PDF file.", mend) from None


def _annotated(page: Any) -> bool:
    return any(note.get_object().get("/Subtype") != "/Link" for note in page.annotations or ())


def _page(page: Any) -> Picture:
    from pypdf import PdfWriter

    writer, stream = PdfWriter(), BytesIO()
    writer.add_page(page, excluded_keys=("/Annots", "/AA", "/B"))
    writer.write(stream)
    sides = [abs(float(side)) * MILLIMETRES["pt"] for side in (page.cropbox.width, page.cropbox.height)]
    if not all(sides):
        raise ValueError("a page without a size")
    width, height = reversed(sides) if page.rotation % 180 else sides
    return Picture(name="", suffix="pdf", data=stream.getvalue(), width=width, height=height)
