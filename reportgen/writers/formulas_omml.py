"""Formulas as Word's OMML, in one run of pandoc."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Sequence

from reportgen.document.pandoc import run_pandoc

_NAMESPACES = (
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" '
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
)
_BETWEEN = "NEXTFORMULA"
# Pandoc does not read u_{\rm c}, which many still write.
_OLD_FACES = re.compile(r"\\(rm|bf|it)(?![A-Za-z])\s*([^{}]*)(?=\}|$)")


def omml(formulas: Sequence[tuple[str, bool]]) -> list[str]:
    """An `<m:oMath>` element for each notation, displayed or not; nothing for one that pandoc cannot convert."""
    source = ""
    for tex, shown in formulas:
        line = _OLD_FACES.sub(r"\\math\1{\2}", re.sub(r"[ \t\n]+", " ", tex))
        source += (rf"\[{line} \]" if shown else rf"\({line} \)") + f"\n\n{_BETWEEN}\n\n"
    pieces = _document(source).split(f">{_BETWEEN}</w:t>")[:-1]
    found = (re.search(r"<m:oMath>(.*</m:oMath>)", piece, re.S) for piece in pieces)
    return [f"<m:oMath {_NAMESPACES}>{match[1]}" if match else "" for match in found]


def _document(source: str) -> str:
    """The text of the Word file."""
    written = run_pandoc(["-f", "latex", "-t", "docx", "-o", "-"], source.encode(), "Formulas in Word files need")
    with zipfile.ZipFile(io.BytesIO(written)) as package:
        return package.read("word/document.xml").decode()
