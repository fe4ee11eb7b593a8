"""Jinja + Markdown templates to one numbered document tree. Start at `render.Renderer`.

nodes, walk        the tree that writers read, and how to visit it
render             one template to numbered blocks, and any mistake to its file and line
library            finding and reading templates and text files, inside their folders only
inserts            files taken in whole: `pictures` and `drawings`, `sheets`, and `word_text` through `pandoc`
marks              the placeholders that keep values away from Markdown, and the marks that keep lines known
compiling          rewrites a template so that it prints placeholders and marks
sandbox            the Jinja environment: what a template may do, and how much of it
values             what may be printed
functions, filters what every template can call
literals           Markdown, first step: code, formulas and escapes
footnotes          Markdown: notes and their marks
outline, tables    Markdown, second step: headings, tables and the indentation of lists
prose, inline      Markdown, last step: paragraphs, lists, callouts, emphasis and links
appendices         a file's blocks as an appendix
paragraphs         the names by which generated paragraphs are replaced or dropped
bibtex             references from BibTeX files
labels, numbering  labels, numbers, cross-references and citations
"""
