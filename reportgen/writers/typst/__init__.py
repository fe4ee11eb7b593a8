"""The PDF that needs no TeX: the document tree as Typst source, compiled in this process.

`inline` writes text, `tables` tables and `blocks` the rest, as calls of the functions that
`templates/layouts/document.typ.jinja` defines. `large_tables` sets the large ones apart, and `engine` runs the
compiler.
"""

from reportgen.writers.typst.blocks import write_pdf
from reportgen.writers.typst.large_tables import TablePage, set_page, table_pages

__all__ = ["TablePage", "set_page", "table_pages", "write_pdf"]
