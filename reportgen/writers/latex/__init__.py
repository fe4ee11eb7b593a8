"""LaTeX that a journal or an institute can take over, and the PDF that pdfLaTeX makes of it.

`characters` says how pdfLaTeX prints what is not ASCII, `inline` writes text, `tables` tables and `blocks` the rest,
for the layouts `document.tex.jinja` and `table.tex.jinja`. `engine` runs latexmk.
"""

from reportgen.writers.latex.blocks import write_latex
from reportgen.writers.latex.engine import compile_latex
from reportgen.writers.latex.tables import write_table

__all__ = ["compile_latex", "write_latex", "write_table"]
