"""`reportgen simulate`"""

from __future__ import annotations

from typing import Annotated

import typer

from reportgen.cli.arguments import Target
from reportgen.cli.messages import say
from reportgen.definition.locate import locate


def command(
    target: Target, seed: Annotated[int, typer.Option(min=0, help="The seed of the random numbers.")] = 1
) -> None:
    """Write simulated data, to rehearse the reports. Measured data are never overwritten."""
    from reportgen.evaluation.simulate import simulate

    for path in simulate(locate(target), seed):
        say(f"Simulated data: {path}")
    say("Delete these files when measured data arrive.")
