"""The parts of a Word file and their relationships. Nothing in it comes from the clock."""

from __future__ import annotations

import io
import zipfile
from itertools import count
from urllib.parse import quote

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml.ns import nsdecls
from docx.package import Package

from reportgen.document.nodes import Document
from reportgen.exhibits.plain import plain
from reportgen.writers.fit import page
from reportgen.writers.word import notes, styles
from reportgen.writers.word.elements import quoted

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_NAMESPACES = (
    f"{nsdecls('w', 'r', 'm', 'wp', 'a', 'pic', 'w14')} "
    'xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml" '
    'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" mc:Ignorable="w14 w15"'
)
_EMU_PER_MM = 36000


class WordFile:
    """Gathers what the text refers to: pictures, links, lists, footnotes, running heads and sizes of type."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.table_sizes: set[float] = set()
        self.cites_pages = False
        self.footnotes: dict[int, str] = {}
        self._numbered_lists: list[int] = []
        self._serial = count(1)
        self._package = Package()
        self._main = _TextPart(PackURI("/word/document.xml"), CONTENT_TYPE.WML_DOCUMENT_MAIN, package=self._package)
        self._notes = _TextPart(PackURI("/word/footnotes.xml"), CONTENT_TYPE.WML_FOOTNOTES, package=self._package)
        self._package.relate_to(self._main, RELATIONSHIP_TYPE.OFFICE_DOCUMENT)

    def link(self, url: str, in_note: bool) -> str:
        """The id of a relationship to an address."""
        target = quote(url, safe="%/:?#[]@!$&'()*+,;=")
        return (self._notes if in_note else self._main).relate_to(target, RELATIONSHIP_TYPE.HYPERLINK, is_external=True)

    def numbered_list(self, level: int) -> int:
        self._numbered_lists.append(level)
        return styles.BULLETS + len(self._numbered_lists)

    def part(self, kind: str, root: str, content: str, name: str = "") -> str:
        """Add a part of a kind such as "header", and return the id of the relationship to it."""
        types = getattr(CONTENT_TYPE, f"WML_{kind.upper()}"), getattr(RELATIONSHIP_TYPE, kind.upper())
        return self._main.relate_to(Part(PackURI(f"/word/{name or kind}.xml"), types[0], _xml(root, content)), types[1])

    def picture(self, data: bytes, suffix: str, width: float, height: float, description: str) -> str:
        """A run that shows the picture, at a size in millimetres."""
        number = next(self._serial)
        content_type = CONTENT_TYPE.PNG if suffix == "png" else CONTENT_TYPE.JPEG
        part = Part(PackURI(f"/word/media/image{number}.{suffix}"), content_type, data)
        size = f'cx="{round(width * _EMU_PER_MM)}" cy="{round(height * _EMU_PER_MM)}"'
        identity = f'id="{number}" name="Picture {number}" descr="{quoted(description)}"'
        return (
            f'<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent {size}/>'
            f'<wp:docPr {identity}/><wp:cNvGraphicFramePr><a:graphicFrameLocks noChangeAspect="1"/>'
            '</wp:cNvGraphicFramePr><a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture">'
            f"<pic:pic><pic:nvPicPr><pic:cNvPr {identity}/><pic:cNvPicPr/></pic:nvPicPr>"
            f'<pic:blipFill><a:blip r:embed="{self._main.relate_to(part, RELATIONSHIP_TYPE.IMAGE)}"/>'
            "<a:stretch><a:fillRect/></a:stretch></pic:blipFill>"
            f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"><a:avLst/>'
            "</a:prstGeom></pic:spPr></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
        )

    def save(self, body: str) -> bytes:
        self._main.content = _xml("document", f"<w:body>{body}</w:body>")
        look = self.document.look
        width = page(look.paper, self.document.landscape).text_width
        self.part("styles", "styles", styles.styles(look.font, self.table_sizes, width))
        self.part("numbering", "numbering", styles.numbering(self._numbered_lists))
        self.part("settings", "settings", styles.settings(bool(self.footnotes), self.cites_pages))
        if self.footnotes:
            written = "".join(notes.note(number, content) for number, content in sorted(self.footnotes.items()))
            self._notes.content = _xml("footnotes", notes.separators() + written)
            self._main.relate_to(self._notes, RELATIONSHIP_TYPE.FOOTNOTES)
        core = Part(PackURI("/docProps/core.xml"), CONTENT_TYPE.OPC_CORE_PROPERTIES, _properties(self.document))
        self._package.relate_to(core, RELATIONSHIP_TYPE.CORE_PROPERTIES)
        stream = io.BytesIO()
        self._package.save(stream)
        return _undated(stream)


class _TextPart(Part):
    """Its relationships are made while its content is still being written."""

    content = b""

    @property
    def blob(self) -> bytes:
        return self.content


def _xml(root: str, content: str) -> bytes:
    return f"{_DECLARATION}<w:{root} {_NAMESPACES}>{content}</w:{root}>".encode()


def _properties(document: Document) -> bytes:
    facts = {
        "dc:title": plain(document.title),
        "dc:subject": f"{document.code} {document.kind}".strip(),
        "dc:creator": "; ".join(document.look.authors) or document.look.institute,
        "cp:keywords": "; ".join(document.marks),
    }
    content = "".join(f"<{name}>{quoted(fact)}</{name}>" for name, fact in facts.items() if fact)
    return f"{_DECLARATION}<cp:coreProperties {nsdecls('cp', 'dc')}>{content}</cp:coreProperties>".encode()


def _undated(stream: io.BytesIO) -> bytes:
    """The archive again, with the same date and system on every entry."""
    result = io.BytesIO()
    with zipfile.ZipFile(stream) as source, zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            target.writestr(entry, source.read(name), zipfile.ZIP_STORED if "/media/" in name else zipfile.ZIP_DEFLATED)
    return result.getvalue()
