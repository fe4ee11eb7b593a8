"""A document as a Word file.

The text is written as WordprocessingML, in the order that the schema demands, and python-docx assembles the package.
Its cell-by-cell interface is not used, being too slow for a matrix of pairs.

    elements    paragraphs, runs, fields and cells
    styles      the named styles, list numbering and settings
    package     the parts of the file and their relationships
    formulas    adjustments to OMML
    inline      running text, bookmarks and captions
    notes       footnotes
    tables      tables
    forms       boxes to fill in
    blocks      everything else
    pages       the title, sections, and running heads and feet
"""

from __future__ import annotations

from collections.abc import Mapping

from reportgen.document.nodes import Document
from reportgen.writers.fit_pages import runs, targets
from reportgen.writers.formulas import Formulas

__all__ = ["write_docx"]


def write_docx(document: Document, formulas: Formulas, figures: Mapping[str, bytes]) -> bytes:
    """`figures` holds each figure's PNG by its name."""
    from reportgen.writers.word.blocks import Blocks
    from reportgen.writers.word.inline import Inline
    from reportgen.writers.word.package import WordFile
    from reportgen.writers.word.pages import body

    file, parts = WordFile(document), runs(document)
    inline = Inline(formulas, file, targets(parts))
    return file.save(body(Blocks(document, figures, inline), parts))
