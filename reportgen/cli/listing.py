"""`reportgen list`"""

from __future__ import annotations

from reportgen.cli.messages import printable, show
from reportgen.definition.locate import available
from reportgen.errors import InputError


def command() -> None:
    """List the comparisons in ./comparisons/ and the bundled ones."""
    from reportgen.definition.read import read_definition

    folders = available()
    width = max(map(len, folders), default=0)
    for name, folder in folders.items():
        try:
            definition, _ = read_definition(folder)
            print(printable(f"{name:{width}}  {definition.scheme:11}  {definition.code}: {definition.title}"))
        except InputError as error:
            print(printable(f"{name:{width}}  (its definition has errors)"))
            show("warning", error.problems[:1], name)
