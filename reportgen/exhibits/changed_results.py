"""Results that changed, as cells of a table; and what a correction of the tool adds: its reason, and more results."""

from __future__ import annotations

import math
from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal

from reportgen.evaluation.export import Json
from reportgen.exhibits import numbers
from reportgen.exhibits.quantities import amount
from reportgen.exhibits.table import Column, Table
from reportgen.exhibits.text import Math, Text
from reportgen.history.changes import Changes, DegreeChange, MeasurandChanges
from reportgen.history.errata import ERRATA
from reportgen.history.state import Estimate, MeasurandState, Test, consistency_of, degree_of, estimate_of
from reportgen.intake.numbers import EXACT


def errata_table(changes: Changes, old: str) -> Table:
    """A row for each correction that applies to a result which has changed."""
    rows = tuple(
        (erratum.version, erratum.reason, "; ".join(names))
        for erratum in ERRATA
        if (names := [item.new.name for item in changes.measurands if erratum in item.errata])
    )
    note = (
        f"The release {old} was computed with reportgen {changes.version}. These later corrections of that program "
        "apply to results that have changed since."
    )
    columns = tuple(Column(title, "left") for title in ("Version", "Correction", "Applies to"))
    return Table(name="changes", columns=columns, rows=rows, notes=(note,))


def further_rows(item: MeasurandChanges) -> Iterator[tuple[Text, Text, Text]]:
    """Each with its name, the old and the new."""
    rows: dict[Text, tuple[Text, Text]] = {}
    sides = (item.old, item.new)
    for change in item.corrected:
        both = (change.old, change.new)
        match change.path:
            case ("reference", "dof"):
                rows["Degrees of freedom of the reference value"] = _dof(change.old), _dof(change.new)
            case ("participants", lab, "dof"):
                rows[f"Degrees of freedom of {lab}"] = _dof(change.old), _dof(change.new)
            case ("reference", "tau"):
                old, new = (amount(numbers.digits(tau or 0.0), s.unit) for tau, s in zip(both, sides, strict=True))
                rows["Dark uncertainty"] = old, new
            case ("participants", lab, "value" | "value_exact" | "u"):
                old, new = (estimate_text(estimate_of(s.results["participants"][lab]), s) for s in sides)
                rows[f"Result of {lab}"] = old, new
            case ("pending",):
                old, new = (", ".join(labs) or numbers.NONE for labs in both)
                rows["Yet to report"] = old, new
            case ("links", target, "check", *_):
                old, new = (_check(s.results["links"][target].get("check"), s) for s in sides)
                rows[f"Check of the link to {target}"] = old, new
            case ("links", target, "consistency", *_):
                old, new = (
                    consistency_text(consistency_of(s.results["links"][target].get("consistency"))) for s in sides
                )
                rows[f"Consistency of the link to {target}"] = old, new
    return ((name, *texts) for name, texts in rows.items())


def pair_changes(item: MeasurandChanges) -> dict[str, list[DegreeChange]]:
    """By the comparison that they are linked to, or "". Each pair comes once."""
    found: dict[str, dict[frozenset[str], DegreeChange]] = {}
    for change in item.corrected:
        match change.path:
            case ("pairs", lab, other, _):
                target = ""
            case ("links", target, "pairs", lab, other, _):
                pass
            case _:
                continue
        owners = (state.results["links"][target] if target else state.results for state in (item.old, item.new))
        old, new = (degree_of(owner["pairs"][lab][other]) for owner in owners)
        found.setdefault(target, {}).setdefault(frozenset((lab, other)), DegreeChange(f"{lab} − {other}", old, new))
    return {target: list(pairs.values()) for target, pairs in found.items()}


def estimate_text(estimate: Estimate | None, state: MeasurandState) -> Text:
    if estimate is None:
        return numbers.NONE
    decimals = None if state.decimals is None else max(state.decimals, numbers.places(estimate.u))
    value, u = numbers.pair(estimate.value, estimate.u, decimals)
    if estimate.exact is not None:
        last = Decimal(1).scaleb(-numbers.places(estimate.u, decimals))
        value = numbers.reported(estimate.exact.quantize(last, ROUND_HALF_UP, EXACT) if estimate.u else estimate.exact)
    return (amount(value, state.unit), ", ", Math("u"), "\u00a0=\u00a0", amount(u, state.unit))


def consistency_text(test: Test | None) -> Text:
    if test is None:
        return numbers.NONE
    chi2, dof, p = test
    found = (Math(r"\chi^2"), f"\u00a0=\u00a0{numbers.statistic(chi2)}, ", Math(r"\nu"), f"\u00a0=\u00a0{dof}, ")
    return (*found, Math("p"), f" {numbers.probability(p)}".replace(" ", "\u00a0"))


def _dof(dof: float | None) -> str:
    return numbers.dof(math.inf if dof is None else dof)


def _check(check: Json | None, state: MeasurandState) -> Text:
    if check is None:
        return numbers.NONE
    test = consistency_of(check.get("consistency"))
    return (
        "offset ",
        estimate_text(Estimate(check["offset"], check["u"]), state),
        ("; ", consistency_text(test)) * bool(test),
    )
