"""SVG to PDF and PNG, through the Typst compiler."""

from __future__ import annotations

from functools import cache
from threading import Lock
from typing import TYPE_CHECKING, Literal

from reportgen.writers.figures.labels import as_text, font_folder

if TYPE_CHECKING:
    import typst

_PAGE = b"""
#set document(date: none)
#set page(width: auto, height: auto, margin: 0pt)
#image(bytes(sys.inputs.svg), format: "svg")
"""
_IN_USE = Lock()


def to_pdf(svg: bytes) -> bytes:
    """One page, of the figure's size."""
    return _convert(as_text(svg.decode()), "pdf", None)


def to_png(svg: bytes, ppi: int = 200) -> bytes:
    """A picture on white, at `ppi` pixels to the inch."""
    return _convert(svg.decode(), "png", ppi)


@cache
def _compiler() -> typst.Compiler:
    import typst

    fonts = typst.Fonts(include_system_fonts=False, font_paths=[font_folder()])
    return typst.Compiler(font_paths=fonts, ignore_system_fonts=True)


def _convert(svg: str, suffix: Literal["pdf", "png"], ppi: int | None) -> bytes:
    with _IN_USE:
        result = _compiler().compile(_PAGE, format=suffix, ppi=ppi, sys_inputs={"svg": svg}, pdf_tags=False)
    assert isinstance(result, bytes), "one image makes one page"
    return result
