"""The names of what can be recomputed, and where the results hold each.

Users' files hold these names: add to them, but never rename one or change its meaning.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from reportgen.analysis.complex_plane import Point
from reportgen.analysis.records import Consistency, DegreeOfEquivalence, Pairs
from reportgen.definition.model import Definition
from reportgen.errors import nearest
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.links.carry import earlier_uncertainties
from reportgen.evaluation.origins import full_reference, full_result
from reportgen.evaluation.records import Linked, MeasurandResults
from reportgen.evaluation.scheme import scheme_of
from reportgen.intake.grid import CellError
from reportgen.intake.numbers import EXACT
from reportgen.intake.records import Number
from reportgen.intake.units import conversion
from reportgen.verification.records import Recomputed, Subject, recomputed
from reportgen.verification.scheme_quantities import budget_quantities, scheme_quantities

_SHORT = {"U": "U_D"}
_PURE = re.compile(r"En|weight|p|birge|n_reference|chi2.*|dof.*|readings|largest_correlation|r|[DUu]_rel|u?_?b[0-9]")
_DIFFERENCE = re.compile(r"(\S+) [-−] (\S+)")

Values = dict[str, float | None]


def is_pure(quantity: str) -> bool:
    """Whether it is a pure number. All others are in the measurand's unit."""
    return bool(_PURE.fullmatch(quantity))


class Quantities:
    """The quantities of one measurand. What is not there is a `CellError`."""

    def __init__(self, comparison: Comparison, results: MeasurandResults) -> None:
        self._comparison, self._results = comparison, results
        self._known: dict[Subject, dict[str, Recomputed]] = {}

    def get(self, subject: Subject, quantity: str) -> Recomputed:
        if subject not in self._known:
            self._known[subject] = self._of(subject)
        known = self._known[subject]
        if found := known.get(_SHORT.get(quantity, quantity)):
            return found
        of_lab = subject.lab and not (subject.link or subject.other or subject.standard)
        if of_lab and (columns := _DIFFERENCE.fullmatch(quantity)):
            return Recomputed(EXACT.subtract(self._cell(subject, columns[1]), self._cell(subject, columns[2])))
        if of_lab and quantity.endswith("_budget"):
            totals = budget_quantities(self._comparison, subject.measurand, self._lab(subject.lab))
            known = _with_expanded(_marked(totals), self._results)
            if quantity in known:
                return known[quantity]
        mend = f"Use one of: {', '.join(known)}." if known else "Check the row's other columns."
        raise CellError(f"There is no quantity '{quantity}' for {subject}.", mend)

    def _of(self, subject: Subject) -> dict[str, Recomputed]:
        results = self._results
        if results.evaluation is None:
            raise CellError(f"{subject.measurand} has no results yet.", "Add the data that the publication used.")
        if subject.other and not subject.lab:
            raise CellError("A pair needs both laboratories.", "Give 'lab' as well as 'other'.")
        if subject.standard and (subject.link or subject.other):
            raise CellError("A link or a pair belongs to no one standard.", "Leave 'standard' empty.")
        if subject.link:
            if subject.link not in results.links:
                message = f"{subject.measurand} is not linked to '{subject.link}'."
                raise CellError(message, nearest(subject.link, results.links) or "Leave 'link' empty.")
            found = _linked(results.links[subject.link], subject)
        elif subject.other:
            pair = _pair(results.evaluation.pairs, self._lab(subject.lab), self._lab(subject.other))
            found = _marked(pair, given=results.measurand.reference.as_published)
        else:
            lab = subject.lab and self._lab(subject.lab)
            found = scheme_quantities(scheme_of(self._comparison.definition), results, lab, subject.standard)
            if not subject.standard:
                found |= self._result(lab) if lab else _reference(results)
        return _with_expanded(found, results)

    def _lab(self, name: str) -> str:
        return _lab(name, list(self._results.every), self._comparison.definition)

    def _result(self, lab: str) -> dict[str, Recomputed]:
        results = self._results
        result, degree = results.every[lab], results.evaluated.degrees.get(lab)
        reported = scheme_of(self._comparison.definition).rows_are_results and not results.plane
        unchanged = reported and result.u == result.rows[0].value("u", 0.0)
        found = (
            {"value": Recomputed(full_result(results, lab), reported, results.origin)}
            | _marked({"u_value": result.u or None, "dof_value": result.dof}, given=unchanged)
            | _marked({"u_transfer": result.transfer or None})
        )
        if own := results.modelled.own.get(lab):
            found["reference"] = recomputed(own.value, given=not results.function, origin=results.origin)
            found |= _marked({"u_reference": own.u}, given=not results.function)
        if degree is None:
            return found
        if relative := results.relative.get(lab):
            scale = float(conversion(results.measurand.relative_unit, "1"))
            found |= _marked({"D_rel": relative.D * scale, "u_rel": relative.u * scale, "U_rel": relative.U * scale})
        if results.plane:
            found |= _marked(_parts(results.plane.deviations[lab], "D_"))
        return (
            found
            | _marked({"weight": degree.weight})
            | _marked(_degree(degree), given=results.measurand.reference.as_published)
        )

    def _cell(self, subject: Subject, column: str) -> Decimal:
        rows = self._results.every[self._lab(subject.lab)].rows
        if len(rows) != 1:
            raise CellError(f"{subject.lab} has {len(rows)} rows of data.", "A difference of columns needs just one.")
        numbers = {
            n: cell for n, cell in rows[0].cells.items() if isinstance(cell, Number) and math.isfinite(cell.value)
        }
        if column not in numbers:
            raise CellError(f"The data of {subject.lab} have no number '{column}'.", nearest(column, numbers))
        return numbers[column].digits


def _reference(results: MeasurandResults) -> dict[str, Recomputed]:
    evaluation, reference = results.evaluated, results.evaluated.reference
    given = results.measurand.reference.value is not None
    value = full_reference(results)
    values: Values = {"u_reference": reference.u, "dof_reference": reference.dof}
    count = sum(degree.in_reference for degree in evaluation.every.values())
    found = _marked(
        {"n_reference": count, "tau": reference.tau, "cutoff": reference.cutoff, "spread": reference.spread}
    )
    found |= _marked(_test(evaluation.consistency))
    for power, term in enumerate(results.function.coefficients if results.function else ()):
        found[f"b{power}"] = recomputed(term.value, origin=Decimal(0) if power else results.origin)
        found |= _marked({f"u_b{power}": term.u})
    if results.plane:
        found |= _marked(_parts(results.plane.reference, "") | {"r": results.plane.reference.r})
    if not reference.single:
        return found
    agreed = given or results.options.agreed_u is not None
    return (
        {"reference": Recomputed(value, given, value if given else results.origin)}
        | _marked(values, given=agreed)
        | found
    )


def _parts(point: Point, prefix: str) -> Values:
    names = (f"{prefix}real", f"{prefix}imaginary", f"u_{prefix}real", f"u_{prefix}imaginary")
    return dict(zip(names, (point.value.real, point.value.imag, *point.u), strict=True))


def _linked(linked: Linked, subject: Subject) -> dict[str, Recomputed]:
    if not subject.lab:
        return _link(linked)
    definitions = (linked.sides.here.definition, linked.target)
    carried = linked.target_results.measurand.reference.as_published
    labs = [_lab(name, linked.pairs.labs, *definitions) for name in filter(None, (subject.lab, subject.other))]
    new = [lab for lab in labs if lab in linked.degrees and lab not in linked.standing]
    if subject.other:
        return _marked(_pair(linked.pairs, *labs), given=carried and not new)
    earlier = dict(zip(linked.pairs.labs, linked.target_results.evaluated.degrees.values(), strict=False))
    degree = linked.degrees.get(labs[0]) or earlier[labs[0]]
    return _marked(_degree(degree), given=carried and not new) | _marked(dict(_share(linked, labs[0])))


def _link(linked: Linked) -> dict[str, Recomputed]:
    values: Values = {"offset": linked.offset, "u_offset": linked.u}
    if (offset := linked.bridge.offset) and not linked.via:
        values = {"offset": offset.value, "u_offset": offset.u, "u_external": offset.u_external} | _test(offset.test)
    earlier = _reference(linked.target_results)
    return _marked(values) | {name: item for name, item in earlier.items() if name.endswith("reference")}


def _share(linked: Linked, lab: str) -> Iterator[tuple[str, float]]:
    """What one laboratory brings to a link, and the steps on the way to a pair across it."""
    sides, bridge = linked.sides, linked.bridge
    if lab in sides.here.labs:
        yield "u_with_offset", math.hypot(sides.here.results.results[lab].u, linked.u)
    if linked.via:
        return
    if (there := sides.earlier_id(lab)) in sides.earlier.labs and there:
        yield "u_earlier", math.hypot(*earlier_uncertainties(sides)[there])
    if lab in bridge.labs and bridge.offset:
        index = bridge.labs.index(lab)
        yield "difference", bridge.differences[index].value
        yield "u_difference", math.sqrt(bridge.variances[index])
        yield "weight", float(bridge.offset.weights[index])


def _degree(degree: DegreeOfEquivalence) -> Values:
    return {"D": degree.D, "u_D": degree.u, "U_D": degree.U, "dof_D": degree.dof, "En": degree.En}


def _pair(pairs: Pairs, lab: str, other: str) -> Values:
    cell = pairs.labs.index(lab), pairs.labs.index(other)
    return {"D": float(pairs.D[cell]), "U_D": float(pairs.U[cell])}


def _test(test: Consistency | None) -> Values:
    if test is None:
        return {}
    from scipy.special import chdtri

    critical = float(chdtri(test.dof, 0.05))
    return {"chi2": test.chi2, "dof_chi2": test.dof, "chi2_critical": critical, "p": test.p, "birge": test.birge}


def _marked(values: Mapping[str, float | None], *, given: bool = False) -> dict[str, Recomputed]:
    return {name: recomputed(x, given=given) for name, x in values.items() if x is not None and not math.isnan(x)}


def _with_expanded(found: dict[str, Recomputed], results: MeasurandResults) -> dict[str, Recomputed]:
    """With a fixed coverage factor, each standard uncertainty u_x has its expanded U_x."""
    coverage = results.measurand.coverage
    standard = {name: item for name, item in found.items() if name.startswith("u_") and coverage.probability is None}
    expanded = {
        f"U{name[1:]}": recomputed(float(item.value) * coverage.k, given=item.given) for name, item in standard.items()
    }
    return found | expanded | found


def _lab(name: str, labs: Sequence[str], *definitions: Definition) -> str:
    """The one of `labs` that goes by this name, or by an alias of it."""
    participants = [lab for definition in definitions if (lab := definition.participant(name))]
    for candidate in (name, *(other for lab in participants for other in (lab.id, *lab.aliases))):
        if candidate in labs:
            return candidate
    if participants:
        raise CellError(f"{name} has no result for this measurand.", "Add its data, or remove the row.")
    raise CellError(f"There is no laboratory '{name}'.", nearest(name, labs))
