"""`reportgen analyse`"""

from __future__ import annotations

from typing import Annotated

import typer

from reportgen.cli.arguments import Target


def command(target: Target, as_json: Annotated[bool, typer.Option("--json")] = False) -> None:
    """Print reference values and degrees of equivalence."""
    import reportgen
    from reportgen.evaluation.export import to_json

    print(to_json(reportgen.analyse(target).to_dict()), end="")
