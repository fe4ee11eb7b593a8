"""`reportgen verify`"""

from __future__ import annotations

from typing import Annotated

import typer

from reportgen.cli.arguments import All, Targets, targets
from reportgen.cli.messages import FOUND_SOMETHING, WRONG_INPUT, printable, show
from reportgen.definition.locate import locate
from reportgen.errors import Problem, collecting


def command(
    names: Targets = None,
    every: All = False,
    verbose: Annotated[bool, typer.Option("--verbose", help="List every number, also those that agree.")] = False,
) -> None:
    """Recompute published numbers and releases."""
    from reportgen.releases.audit import ReleaseAudit, audit_releases
    from reportgen.verification import summary
    from reportgen.verification.verdicts import Verification, verify

    chosen, wrong = targets(names, every), False
    verifications: dict[str, Verification] = {}
    audits: list[tuple[str, ReleaseAudit]] = []
    for name, target in chosen.items():
        errors: list[Problem] = []
        with collecting(errors):
            folder = locate(target)
            with collecting(errors):
                verifications[name] = verify(folder)
            audits += [(name, audit) for audit in audit_releases(folder)]
        show("error", errors, name if len(chosen) > 1 else "")
        wrong |= bool(errors)
    details = [text for name, item in verifications.items() for text in summary.details(name, item, verbose=verbose)]
    of_releases = [
        f"{name}: release {audit.label}: {remark}"
        for name, audit in audits
        for remark in audit.problems or ["intact, and its results follow from its inputs."]
    ]
    if blocks := [lines for lines in (list(summary.counts(verifications)), details, of_releases) if lines]:
        print(printable("\n\n".join(map("\n".join, blocks))))
    if wrong:
        raise typer.Exit(WRONG_INPUT)
    if any(audit.problems for _, audit in audits) or any(item.fails for item in verifications.values()):
        raise typer.Exit(FOUND_SOMETHING)
