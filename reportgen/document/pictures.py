"""A user's own PNG or JPEG, checked and sized for the page."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from io import BytesIO
from pathlib import Path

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
    """The picture at a path inside `folder`, at its own size or reduced to fit the page. `place` is what names it."""
    try:
        path = folder and inside(folder.resolve(), relative)
        if not path:
            raise Mistake(f"There is no picture '{relative}'.", "Give its path from the comparison's folder.")
        return replace(_read(path, relative), name=name)
    except Mistake as mistake:
        raise InputError(mistake.at(place)) from None


def _read(path: Path, relative: str) -> Picture:
    from PIL import Image

    too_large = Mistake(
        f"The picture '{relative}' is too large.",
        f"Reduce it to less than {MAX_BYTES // 10**6} MB and {MAX_PIXELS // 10**6} megapixels.",
    )
    try:
        if path.stat().st_size > MAX_BYTES:
            raise too_large
        return _decode(path.read_bytes())
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError):
        raise Mistake(f"'{relative}' cannot be read as a PNG or JPEG picture.", "Save it as one of these.") from None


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
    scale = min(25.4 / (dpi if dpi >= 10 else _SCREEN_DPI), MAX_WIDTH / size[0], MAX_HEIGHT / size[1])
    width, height = (max(round(pixels * scale, 2), 0.01) for pixels in size)
    return Picture(name="", suffix="png" if png else "jpg", data=data, width=width, height=height)
