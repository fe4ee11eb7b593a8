"""The PDF that needs no TeX: the document tree as Typst source, compiled in this process.

`inline` writes text, `tables` tables and `blocks` the rest, as calls of the functions that
`templates/layouts/document.typ.jinja` defines. `engine` runs the compiler, `floats` moves figures and tables
to fill the pages, and `fields` makes forms that can be filled in on screen.
"""

from reportgen.writers.typst.blocks import write_pdf

__all__ = ["write_pdf"]
