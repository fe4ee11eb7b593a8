"""`reportgen check`"""

from __future__ import annotations

import sys

import typer

from reportgen.cli.arguments import Show, Target
from reportgen.cli.messages import FOUND_SOMETHING, printable
from reportgen.definition.locate import locate


def command(target: Target, show: Show = False) -> None:
    """List what is missing, wrong or suspect in the data, texts and templates."""
    from reportgen.building.rehearsal import with_documents
    from reportgen.checks.folder import check_folder
    from reportgen.cli.show_tables import showing

    folder = locate(target)
    with showing(show, sys.stdout):
        findings = check_folder(folder)
    findings = with_documents(findings, folder)
    levels = {"error": findings.errors, "warning": findings.warnings}
    groups: dict[str, list[str]] = {}
    for level, problems in levels.items():
        for problem in problems:
            groups.setdefault(problem.lab or "", []).append(f"  {level}: {problem}")
    if not groups:
        print("Nothing found: no errors and no warnings.")
        return
    for lab in sorted(groups, key=str.casefold):
        print(*map(printable, [lab or "Files and definition", *groups[lab]]), "", sep="\n")
    counts = (f"{len(found) or 'no'} {level}{'s' * (len(found) != 1)}" for level, found in levels.items())
    summary = f"Found {' and '.join(counts)}." if findings.complete else f"Found {next(counts)}."
    if not findings.complete:
        print(summary, "Errors stop a build. Mend them and check again: the other checks need data that can be read.")
    else:
        print(summary, "Errors stop a build; warnings appear in Draft A.")
    raise typer.Exit(FOUND_SOMETHING)
