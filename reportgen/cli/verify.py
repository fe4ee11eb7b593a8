"""`reportgen verify`"""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from reportgen.cli.arguments import All, Targets, targets
from reportgen.cli.diff import lines_of
from reportgen.cli.messages import FOUND_SOMETHING, WRONG_INPUT, printable, show
from reportgen.definition.locate import locate
from reportgen.errors import Problem, collecting

if TYPE_CHECKING:
    from reportgen.history.audit import ReleaseAudit


def command(
    names: Targets = None,
    every: All = False,
    verbose: Annotated[bool, typer.Option("--verbose", help="List every number, also those that agree.")] = False,
) -> None:
    """Recompute published numbers and releases."""
    from reportgen.history.audit import audit_releases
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
    of_releases = [line for name, audit in audits for line in _of_release(name, audit, verbose)]
    if blocks := [lines for lines in (list(summary.counts(verifications)), details, of_releases) if lines]:
        print(printable("\n\n".join(map("\n".join, blocks))))
    if wrong:
        raise typer.Exit(WRONG_INPUT)
    if any(audit.problems for _, audit in audits) or any(item.fails for item in verifications.values()):
        raise typer.Exit(FOUND_SOMETHING)


def _of_release(name: str, audit: ReleaseAudit, verbose: bool) -> list[str]:
    opening, found = f"{name}: release {audit.label}:", audit.recomputed
    if found is None:
        return [
            f"{opening} {remark}" for remark in audit.problems or ["intact, and its results follow from its inputs."]
        ]
    from reportgen.exhibits.changes import change_tables

    return [
        f"{opening} intact. Its results differ from what its inputs give now, where reportgen has been corrected.",
        *found.lapsed,
        *lines_of(change_tables(found.changes, audit.label, "Now")),
        *(["", *found.details] if verbose else []),
        "",
    ]
