"""`reportgen paragraphs`"""

from __future__ import annotations

import textwrap

from reportgen.cli.arguments import Only, Target
from reportgen.cli.messages import printable, show
from reportgen.definition.locate import locate


def command(target: Target, only: Only = None) -> None:
    """List the generated paragraphs by name, with their present text.

    To replace one, write text/paragraphs/NAME.md. To drop one, put its name under `omit` in the definition.
    """
    from reportgen.building.compose import paragraphs_of
    from reportgen.exhibits.plain import plain

    documents, warnings = paragraphs_of(locate(target), tuple(only or ()))
    wordings: dict[str, dict[str, list[str]]] = {}
    for document, paragraphs in documents.items():
        for item in paragraphs:
            text = "(omitted)" if item.omitted else "(replaced) " * item.replaced + plain(item.text).strip()
            wordings.setdefault(item.name, {}).setdefault(text, []).append(document)
    for name, texts in wordings.items():
        print(name)
        for text, names in texts.items():
            where = ", ".join(names[:6]) + ", …" * (len(names) > 6)
            print(printable(textwrap.indent(textwrap.fill(f"[{where}] {text}", 100, break_on_hyphens=False), "    ")))
        print()
    show("warning", warnings)
