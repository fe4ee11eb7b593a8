"""The verdicts as text for a terminal."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from decimal import Decimal

from reportgen.intake.numbers import EXACT
from reportgen.intake.records import SIMULATED
from reportgen.verification.records import Finding, Verdict
from reportgen.verification.tables import FOLDER
from reportgen.verification.verdicts import Verification

_QUIET = (Verdict.EQUAL, Verdict.ROUNDING, Verdict.GIVEN)


def counts(verifications: Mapping[str, Verification]) -> Iterator[str]:
    """A table with a row for each comparison, then a line for each that has nothing to verify."""
    rows = [
        [name, len(item.findings), *map(item.count, Verdict)] for name, item in verifications.items() if item.findings
    ]
    if len(rows) > 1:
        rows.append(["total", *map(sum, list(zip(*rows, strict=True))[1:])])
    if rows:
        table = [["comparison", "numbers", *(verdict.value for verdict in Verdict)], *([*map(str, r)] for r in rows)]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        for name, *cells in table:
            yield "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
    for name, item in verifications.items():
        if not item.findings:
            yield f"{name}: nothing to verify, as there are no numbers in {FOLDER}/."
        elif item.simulated:
            yield f"{name}: {SIMULATED}."


def details(name: str, verification: Verification, *, verbose: bool) -> Iterator[str]:
    """A paragraph for each misprint and each failure; if `verbose`, a line for each of the others too."""
    for finding in verification.findings:
        printed = finding.printed
        what = f"{printed.quantity} ({printed.subject}): {_numbers(finding)}"
        where = f"{printed.place}{f' ({printed.source})' * bool(printed.source)}"
        if finding.verdict not in _QUIET:
            yield "\n    ".join([f"{name}: {finding.verdict.value}: {where}", what, *_remarks(finding)])
        elif verbose:
            yield f"{name}: {finding.verdict.value}: {where}: {what}"


def _numbers(finding: Finding) -> str:
    """The recomputed value and the bound get two more decimals than were printed."""
    printed = finding.printed
    last = int(printed.number.as_tuple().exponent)
    power = printed.number.adjusted() if printed.number.adjusted() < -9 or last > 4 else 0

    def shown(number: Decimal, more: int = 2) -> str:
        return f"{number.scaleb(-power, EXACT):z.{max(more + power - last, 0)}f}" + f"e{power}" * bool(power)

    unit, finite = f" {printed.unit}" * bool(printed.unit), finding.exact.is_finite()
    text = f"printed {shown(printed.number, 0)}{unit}, recomputed {shown(finding.exact) if finite else 'infinite'}"
    if finding.bound is None or not finite:
        return text
    return f"{text}, apart {shown(abs(printed.number - finding.exact))}, bound {shown(Decimal(finding.bound))}"


def _remarks(finding: Finding) -> Iterator[str]:
    if finding.printed.misprint:
        yield f"Declared a misprint: {finding.printed.misprint}"
    if finding.verdict is Verdict.STALE:
        yield "But the number agrees. Remove the declaration."
