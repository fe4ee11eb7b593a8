"""Fields to fill in on screen, which Typst cannot write: pypdf lays them over the blanks (ISO 32000-1, 12.7)."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Any

from pypdf import PdfWriter
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    DictionaryObject,
    FloatObject,
    NameObject,
    NumberObject,
    PdfObject,
    TextStringObject,
)

from reportgen.writers.fit_blanks import Blank
from reportgen.writers.typst.engine import Spots

_PRINTED, _MULTILINE = 4, 4096
_TYPE = "/Helv 9 Tf 0 g"


def with_fields(pdf: bytes, blanks: Sequence[Blank], spots: Spots) -> bytes:
    """A blank whose corners the layout does not mark stays as it is printed."""
    writer = PdfWriter(clone_from=io.BytesIO(pdf))
    writer.pdf_header = pdf[: len("%PDF-1.7")]
    fields = []
    for blank in (blank for blank in blanks if ("top-left", blank.number) in spots):
        first, last = spots["top-left", blank.number], spots["bottom-right", blank.number]
        page = writer.pages[first.page - 1]
        top = float(page.mediabox.top)
        widget = _object(
            {
                "Type": NameObject("/Annot"),
                "Subtype": NameObject("/Widget"),
                "Rect": [first.x, top - last.y, last.x, top - first.y],
                "F": _PRINTED,
                "P": page.indirect_reference,
                "T": blank.name,
                "TU": blank.tooltip,
                **_kind(writer, blank, last.x - first.x, last.y - first.y),
            }
        )
        fields.append(writer._add_object(widget))
        page.setdefault(NameObject("/Annots"), ArrayObject()).get_object().append(fields[-1])
        _tag(writer, widget)
    fonts = {"Helv": _font(writer, "Helvetica", Encoding=NameObject("/WinAnsiEncoding"))}
    fonts["ZaDb"] = _font(writer, "ZapfDingbats")
    form = _object({"Fields": fields, "DA": _TYPE, "DR": {"Font": fonts}})
    writer.root_object[NameObject("/AcroForm")] = writer._add_object(form)
    writer.write(written := io.BytesIO())
    return written.getvalue()


def _kind(writer: PdfWriter, blank: Blank, width: float, height: float) -> dict[str, Any]:
    def drawn(strokes: str) -> PdfObject:
        stream = DecodedStreamObject()
        stream.set_data(strokes.encode())
        form = {"Type": NameObject("/XObject"), "Subtype": NameObject("/Form"), "BBox": [0, 0, width, height]}
        stream.update(_object({**form, "Resources": {}}))
        return writer._add_object(stream)

    if not blank.tick:
        return {"FT": NameObject("/Tx"), "Ff": _MULTILINE * blank.multiline, "DA": _TYPE, "AP": {"N": drawn("")}}
    tick = f"q {width:.2f} 0 0 {height:.2f} 0 0 cm 0.12 w 0.2 0.5 m 0.42 0.25 l 0.82 0.8 l S Q"
    off = NameObject("/Off")
    looks = {"AP": {"N": {"Yes": drawn(tick), "Off": drawn("")}}, "DA": "/ZaDb 0 Tf 0 g", "MK": {"CA": "4"}}
    return {"FT": NameObject("/Btn"), "V": off, "AS": off, **looks}


def _tag(writer: PdfWriter, widget: Any) -> None:
    """Enter a field in the structure of a tagged PDF, where a screen reader finds it."""
    root: Any = writer.root_object
    if "/StructTreeRoot" not in root:
        return
    tree = root["/StructTreeRoot"]
    parent, parents = tree["/K"][0].get_object(), tree["/ParentTree"]["/Nums"]
    child = {"Type": NameObject("/OBJR"), "Obj": widget.indirect_reference}
    element = {"S": NameObject("/Form"), "P": parent.indirect_reference, "Pg": widget.raw_get("/P"), "K": child}
    reference = writer._add_object(_object(element))
    key = NumberObject(parents[-2] + 1)
    parent["/K"].append(reference)
    parents.extend((key, reference))
    widget[NameObject("/StructParent")] = key
    tree[NameObject("/ParentTreeNextKey")] = NumberObject(key + 1)


def _font(writer: PdfWriter, name: str, **more: PdfObject) -> PdfObject:
    font = {"Type": NameObject("/Font"), "Subtype": NameObject("/Type1"), "BaseFont": NameObject(f"/{name}"), **more}
    return writer._add_object(_object(font))


def _object(value: Any) -> Any:
    if isinstance(value, PdfObject):
        return value
    if isinstance(value, dict):
        return DictionaryObject({NameObject(f"/{key}"): _object(entry) for key, entry in value.items()})
    if isinstance(value, list):
        return ArrayObject(map(_object, value))
    if isinstance(value, str):
        return TextStringObject(value)
    return NumberObject(value) if isinstance(value, int) else FloatObject(round(value, 2))
