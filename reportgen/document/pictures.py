"""A user's own picture, checked and sized for the page."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import lru_cache
from io import BytesIO
from pathlib import Path

from reportgen.document.drawings import MILLIMETRES, svg_picture
from reportgen.document.library import inside
from reportgen.document.marks import Mistake
from reportgen.document.nodes import Picture
from reportgen.errors import InputError, Place

MAX_WIDTH, MAX_HEIGHT = 160.0, 190.0
MAX_BYTES = 20_000_000
MAX_PIXELS = 60_000_000
_SCREEN_DPI = 96.0
_EXIF_ORIENTATION = 0x0112


def load_picture(folder: Path | None, relative: str, name: str, place: Place | None) -> Picture:
    """The PNG or JPEG at a path inside `folder`, at its own size or reduced to fit. `place` is what names it."""
    try:
        path = folder and inside(folder.resolve(), relative)
        if not path:
            raise Mistake(f"There is no picture '{relative}'.", "Give its path from the comparison's folder.")
        return replace(sized(_raster(picture_bytes(path, relative), relative)), name=name)
    except Mistake as mistake:
        raise InputError(mistake.at(place)) from None


def picture_bytes(path: Path, name: str) -> bytes:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise _too_large(name)
        return path.read_bytes()
    except OSError as error:
        raise Mistake(f"'{name}' cannot be read ({error.strerror}).", "Check its permissions.") from None


def decoded(data: bytes, name: str) -> Picture:
    """A PNG, JPEG or SVG at its own size."""
    return svg_picture(data, name) if name.lower().endswith(".svg") else _raster(data, name)


def sized(picture: Picture, width: float | None = None, max_height: float = MAX_HEIGHT) -> Picture:
    """At that width, or else its own, and reduced to fit the page."""
    scale = min(min(width or picture.width, MAX_WIDTH) / picture.width, max_height / picture.height)
    width, height = (max(round(side * scale, 2), 0.01) for side in (picture.width, picture.height))
    return replace(picture, width=width, height=height)


def width_of(written: str) -> float:
    """In millimetres.

    >>> width_of("8cm"), width_of("25%")
    (80.0, 40.0)
    """
    found = re.fullmatch(r"([0-9]*\.?[0-9]+) *(mm|cm|in|pt|px|%)", written)
    if not found or not float(found[1]):
        raise Mistake(f"'{written}' is not a width.", "Write it as in width=80mm, width=8cm or width=50%.")
    return float(found[1]) * (MAX_WIDTH / 100 if found[2] == "%" else MILLIMETRES[found[2]])


def _too_large(name: str) -> Mistake:
    mend = f"Reduce it to less than {MAX_BYTES // 10**6} MB and {MAX_PIXELS // 10**6} megapixels."
    return Mistake(f"The picture '{name}' is too large.", mend)


def _raster(data: bytes, name: str) -> Picture:
    from PIL import Image

    try:
        return _decode(data)
    except Image.DecompressionBombError:
        raise _too_large(name) from None
    except (OSError, ValueError, SyntaxError):
        raise Mistake(f"'{name}' cannot be read as a PNG or JPEG picture.", "Save it as one of these.") from None


@lru_cache(maxsize=16)
def _decode(data: bytes) -> Picture:
    from PIL import Image, ImageOps

    with Image.open(BytesIO(data), formats=("PNG", "JPEG")) as image:
        if image.width * image.height > MAX_PIXELS:
            raise Image.DecompressionBombError
        image.load()
        png = image.format == "PNG"
        dpi = float(image.info.get("dpi", (0,))[0])
        size = image.size
        # Typst and browsers turn a photograph as its camera says, LaTeX and Word do not: turn the pixels instead.
        if image.getexif().get(_EXIF_ORIENTATION, 1) != 1:
            upright, stream = ImageOps.exif_transpose(image), BytesIO()
            upright.save(stream, "PNG" if png else "JPEG", quality=95)
            data, size = stream.getvalue(), upright.size
    width, height = (pixels * 25.4 / (dpi if dpi >= 10 else _SCREEN_DPI) for pixels in size)
    return Picture(name="", suffix="png" if png else "jpg", data=data, width=width, height=height)
