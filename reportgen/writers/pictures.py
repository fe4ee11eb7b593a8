"""A user's SVG or PDF picture in the forms that Word, LaTeX and browsers show. Typst draws it."""

from __future__ import annotations

from typing import Literal

from reportgen.document.nodes import Picture
from reportgen.errors import InputError, Problem
from reportgen.writers.typst.engine import _compile

_PIXELS_PER_INCH = 300


def redrawn(picture: Picture, suffix: Literal["png", "svg", "pdf"]) -> tuple[str, bytes]:
    """The suffix and content of a drawing turned into that format, or of a PNG or JPEG as it is.

    In the new SVG the user's is only an image, which can neither run a script nor load a file, even if opened alone.
    """
    if picture.suffix in ("png", "jpg"):
        return picture.suffix, picture.data
    import typst

    name, size = f"picture.{picture.suffix}", f"width: {picture.width:f}mm, height: {picture.height:f}mm"
    source = f"#set document(date: none)\n#set page({size}, margin: 0pt, fill: none)\n"
    source += f'#image("{name}", {size}, fit: "contain")'
    files = {"main.typ": source.encode(), name: picture.data}
    try:
        return suffix, _compile(files, "", format=suffix, ppi=_PIXELS_PER_INCH)
    except typst.TypstError as error:
        message = f"The picture '{picture.name}' cannot be drawn: {error.message}."
        raise InputError(Problem(None, message, "Save it again, or as a PNG.")) from error
