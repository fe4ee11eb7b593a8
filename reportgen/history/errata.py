"""The corrections of the tool that can change a released result, by version. `docs/generate.py` lists them.

Each says which parts of results.json it can change for a measurand, and must be as narrow as is true: whatever it
covers, `verify` no longer takes for tampering. Releases store the names, so a name is never changed.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from reportgen.analysis import evaluate
from reportgen.evaluation.correlation import EXCESS
from reportgen.evaluation.export import Json, export_measurand
from reportgen.evaluation.links.sides import Side, Sides
from reportgen.evaluation.records import Linked
from reportgen.evaluation.scheme import scheme_of
from reportgen.history.result_differences import NOISE, Difference, differences

# Parts of a measurand's results, as `Difference.lies_in` reads them.
Parts = tuple[str, ...]

_EXPANDED = "U_D|En|U_D_with_tau|U_D_without_tau"
_OWN_U, _PAIRS_U, _REFERENCE_DOF = f"participants/*/{_EXPANDED}", "pairs/*/*/U_D", "reference/dof"
_ESTIMATE = ("reference/value|value_exact|u|dof|tau", f"participants/*/D|u_D|{_EXPANDED}", _PAIRS_U)
_EVALUATION = (*_ESTIMATE, "consistency/chi2|p|birge")
_SUBSET = ("participants/*/in_reference", "consistency/dof")
_RESULTS = ("participants/*/value|value_exact|u|dof", "pairs/*/*/D")

# Parts of one link.
_LINK_U = (_OWN_U, _PAIRS_U)
_LINK_UNCERTAINTIES = (*_LINK_U, "participants/*/u_D", "u|u_external", "consistency/chi2|p|birge", "check/u|u_external")
_LINK_WEIGHTS = ("offset", "weights", "participants/*/D", "pairs/*/*/D", "check/offset|weights")
_LINK_NUMBERS = (*_LINK_UNCERTAINTIES, *_LINK_WEIGHTS, "check/consistency/chi2|p|birge")
_WHOLE_LINK = (*_LINK_NUMBERS, "consistency", "check", "participants/*/linked", "pairs")

Test = Callable[[Difference], bool]


@dataclass(frozen=True, kw_only=True)
class Erratum:
    """`reason` is printed in reports; `scope` says for the manual what can change, and where.

    `of_measurand` and `of_link` give the parts that it can change, or none. `bound` narrows the first of them further,
    where more is known of the number that the earlier version gave.
    """

    version: str
    name: str
    reason: str
    scope: str
    of_measurand: Callable[[Side], Parts] = lambda side: ()
    of_link: Callable[[Sides, str], Parts] = lambda sides, method: ()
    bound: Callable[[Side], Test] = lambda side: lambda difference: True

    def is_later_than(self, version: str) -> bool:
        """An unreadable version is taken to be the newest."""
        return bool(_numbers(version)) and _numbers(self.version) > _numbers(version)

    def parts(self, side: Side) -> Parts:
        """All that it can change in a measurand's results, also by way of the comparisons that it is linked to."""
        linked = (f"links/{name}/{part}" for name, link in side.results.links.items() for part in self._carried(link))
        return tuple(dict.fromkeys([*self.of_measurand(side), *linked]))

    def explains(self, side: Side, found: tuple[Difference, ...]) -> tuple[Difference, ...]:
        parts = self.parts(side)
        covered = [item for item in found if any(map(item.lies_in, parts))]
        return tuple(filter(self.bound(side), covered)) if covered else ()

    def _carried(self, link: Linked) -> Iterator[str]:
        for sides, _ in link.route.steps:
            declared = sides.here.definition.links
            for method in (item.method for item in declared if item.to == sides.earlier.definition.id):
                yield from self.of_link(sides, method)
        for side in _along(link):
            parts = self.of_measurand(side)
            if _SUBSET[0] in parts:
                yield from _WHOLE_LINK
            elif _ESTIMATE[0] in parts:
                yield from _LINK_NUMBERS
            elif _OWN_U in parts or (_REFERENCE_DOF in parts and _student(link.sides.here)):
                yield from _LINK_U


def _numbers(version: str) -> tuple[int, ...]:
    found = re.match(r"(\d{1,9})\.(\d{1,9})\.(\d{1,9})", version)
    return tuple(map(int, found.groups())) if found else ()


def _along(link: Linked) -> list[Side]:
    return [link.sides.here, *(sides.earlier for sides, _ in link.route.steps)]


def _student(side: Side) -> bool:
    return side.results.measurand.coverage.probability is not None


def _method(side: Side) -> str:
    return side.results.evaluation.reference.method if side.results.evaluation else ""


def _evaluation(side: Side) -> Parts:
    """All that follows from the laboratories' results."""
    return _EVALUATION + _SUBSET * (_method(side) == "largest-consistent-subset")


def _finite_dof(side: Side) -> bool:
    return any(math.isfinite(result.dof) for result in side.results.inputs)


def _by_two_terms(side: Side) -> Json:
    results = side.results
    options = replace(results.options, coverage=replace(results.options.coverage, dof="two-terms"))
    return export_measurand(replace(results, evaluation=evaluate(results.inputs, _method(side), options), links={}))


def _has_other_two_terms(side: Side) -> bool:
    results = side.results
    if not (_student(side) and results.evaluation) or results.measurand.reference.as_published or results.solver:
        return False
    drawn = results.evaluation.reference.draws
    return not drawn and bool(differences(_by_two_terms(side), export_measurand(replace(results, links={}))))


def _two_terms_bound(side: Side) -> Test:
    """The old rule can still be asked for, so its numbers are known."""
    then, bits = _by_two_terms(side)["participants"] if _has_other_two_terms(side) else {}, _rounding(side)

    def as_then(item: Difference) -> bool:
        return replace(item, new=then[item.path[1]].get(item.path[2])).within(NOISE + bits / item.u)

    return lambda item: item.path[0] == "links" or as_then(item)


def _touched(side: Side, name: str) -> set[str]:
    """The laboratories whose results the erratum of this name can change, if it is one of their scheme's own."""
    labs = scheme_of(side.definition).errata.get(name)
    return labs(side.results) if labs else set()


def _star_dof(side: Side) -> Parts:
    if not (_touched(side, "star-dof") and _finite_dof(side)):
        return ()
    uses_dof = _method(side) in ("dersimonian-laird", "linear-pool") or _method(side).startswith("hierarchical-")
    return ("participants/*/dof", _REFERENCE_DOF, *(_OWN_U, _PAIRS_U) * _student(side), *_ESTIMATE * uses_dof)


def _converted_bound(side: Side) -> Test:
    labs = _touched(side, "star-conversion")
    return lambda item: not any(map(item.lies_in, _RESULTS)) or bool(labs & set(item.path[1:-1]))


def _matrix(side: Side) -> Parts:
    measurand = side.results.measurand
    more_than_own = measurand.transfer or not scheme_of(side.definition).rows_are_results
    return _evaluation(side) if measurand.correlation and measurand.correlation.matrix and more_than_own else ()


def _shared_dof(side: Side) -> Parts:
    measurand = side.results.measurand
    fit = scheme_of(side.definition).correlates(measurand)
    applies = (measurand.correlation or fit) and _finite_dof(side)
    return (_REFERENCE_DOF, *(_OWN_U, _PAIRS_U) * _student(side)) if applies else ()


def _large_components(side: Side) -> Parts:
    terms = (term.name for result in side.results.results.values() for term in result.terms)
    return (*_evaluation(side), "participants/*/u|dof") if EXCESS in terms else ()


def passes_over(sides: Sides, method: str) -> bool:
    """Whether a link that names no laboratories leaves out one that took part in both comparisons."""
    chooses = method in ("gls", "equivalent-references") and not sides.settings.laboratories
    return chooses and any(sides.left_out_of(lab) for lab in sides.common)


def _link_excluded(sides: Sides, method: str) -> Parts:
    if not passes_over(sides, method):
        return ()
    dropped = "largest-consistent-subset" in (_method(sides.here), _method(sides.earlier))
    return _WHOLE_LINK if method == "gls" else ("check",) * dropped


def _link_kept(sides: Sides, method: str) -> Parts:
    return ("check",) if method == "equivalent-references" and sides.kept and not sides.settings.laboratories else ()


def _link_errors(sides: Sides, method: str) -> Parts:
    """The weights, and with them the offset, stay as they were where each result has one error of its own.

    So does everything in a single link by least squares between two weighted means with a fixed coverage factor.
    """
    ends = (sides.here, sides.earlier)
    plain = all(
        scheme_of(side.definition).rows_are_results
        and not (side.results.measurand.correlation or side.results.measurand.transfer)
        and not (side.results.measurand.reference.as_published and method == "gls")
        for side in ends
    )
    means = all(_method(side) == "weighted-mean" for side in ends) and not _student(sides.here)
    stated = sides.settings.earlier or any(item.model_fields_set for item in sides.settings.laboratories.values())
    if method == "gls" and plain and means and not stated and not sides.earlier.definition.links:
        return ()
    single = method == "pilot" or len(sides.usable()) < 2
    return (*_LINK_UNCERTAINTIES, "check/consistency/chi2|p|birge") if plain or single else _LINK_NUMBERS


def _everything(side: Side) -> Parts:
    return (*_evaluation(side), *_RESULTS, "scheme")


def _rounding(side: Side) -> float:
    """The last six bits of the longest value, here or across a link: weights and fits magnify the last one."""
    every = [side, *(other for link in side.results.links.values() for other in _along(link))]
    origins = [abs(float(origin)) for other in every for origin in other.results.origins.values()]
    return 64 * math.ulp(max(origins, default=0.0))


def _rounding_bound(side: Side) -> Test:
    """Where the rounding amounts to an uncertainty, even a consistent subset may be another."""
    bits, reported = _rounding(side), scheme_of(side.definition).rows_are_results

    def by_rounding(item: Difference) -> bool:
        if item.old is None or (reported and item.lies_in("participants/*/u|dof")):
            return False
        return item.within(NOISE + bits / item.u) or (bits > item.u and not isinstance(item.old, float))

    return by_rounding


def _wraps(side: Side) -> bool:
    return any(problem.message.startswith("The angles wrap round") for problem in side.results.warnings)


def _pilot_bound(side: Side) -> Test:
    return lambda item: isinstance(item.old, list) and [x for x in item.old if x != side.definition.pilot] == item.new


LINK_EXCLUDED = Erratum(
    version="0.2.0",
    name="link-excluded",
    reason="A result that is left out of a reference value no longer carries a link, unless the link names it.",
    scope="Links by `gls` that name no `laboratories`: everything under `links`. If every common laboratory is "
    "excluded, the link is refused until one is named. For `equivalent-references`: the check, if "
    "`largest-consistent-subset` drops a result.",
    of_link=_link_excluded,
)

READING = Erratum(
    version="0.2.0",
    name="reading",
    reason="Tables are now read as they are shown: with merged cells, units in number formats, further titles for "
    "degrees of freedom, and the divisors and closing rows of budgets.",
    scope="Where such a row is now read differently: every number of the measurand, and of links to it. `diff` "
    "shows the rows.",
)

FURTHER_COLUMNS = Erratum(
    version="0.3.0",
    name="further-columns",
    reason="A column that gives the use of each result is now followed, as are a unit and a coverage factor that are "
    "stated for the pilot's values or for the uncertainty of corrections.",
    scope="Tables with a column `use`, or with another unit or a k for `pilot_value`, `u_pilot` or `u_correction`: "
    "every number of the measurand, and of links to it. `diff` shows the rows.",
)

ERRATA = (
    FURTHER_COLUMNS,
    READING,
    Erratum(
        version="0.2.0",
        name="student-t",
        reason="The degrees of freedom of a deviation now follow from its independent errors. The variances of the "
        "result and of the reference value had been taken as independent terms.",
        scope="With `coverage.probability` and finite degrees of freedom: `U_D` and `En`, and every U in links. "
        "`coverage: {probability: 0.95, dof: two-terms}` asks for the old rule.",
        of_measurand=lambda side: (_OWN_U,) * _has_other_two_terms(side),
        bound=_two_terms_bound,
    ),
    Erratum(
        version="0.2.0",
        name="star-dof",
        reason="A result of a star comparison now has the degrees of freedom of its fitted lines. They had been "
        "taken as infinite.",
        scope="Every star: `dof`. With `coverage.probability`, every U. Under `dersimonian-laird`, `hierarchical-*` "
        "and `linear-pool`, also the reference value, its u, τ and all degrees of equivalence.",
        of_measurand=_star_dof,
    ),
    Erratum(
        version="0.2.0",
        name="star-conversion",
        reason="Where the pilot’s series convert a result from another measurand, its series of this measurand "
        "cancels. It had been counted twice.",
        scope="A star with `convert` and no declared shift: the converted results, and all that follows from them.",
        of_measurand=lambda side: (*_evaluation(side), *_RESULTS) if _touched(side, "star-conversion") else (),
        bound=_converted_bound,
    ),
    Erratum(
        version="0.2.0",
        name="matrix",
        reason="A correlation matrix now correlates only the laboratories’ own uncertainties. It had been applied "
        "also to those of transfer, of a drift fit and of the pilot’s series.",
        scope="A `matrix` with `transfer`, or in a scheme other than `results`: all but the laboratories' own "
        "values and uncertainties.",
        of_measurand=_matrix,
    ),
    Erratum(
        version="0.2.0",
        name="shared-dof",
        reason="An error that several results share now enters the degrees of freedom as one error.",
        scope="With finite degrees of freedom and a `correlation` or a circulation's drift fit: the reference "
        "value's `dof`. With `coverage.probability`, every U.",
        of_measurand=_shared_dof,
    ),
    Erratum(
        version="0.2.0",
        name="large-components",
        reason="Shared components that exceed a laboratory’s own uncertainty now enlarge it. The excess had been "
        "taken out of its other uncertainties, such as that of transfer.",
        scope="Where `check` warns of such components: that laboratory's u, and all that follows from it.",
        of_measurand=_large_components,
    ),
    LINK_EXCLUDED,
    Erratum(
        version="0.2.0",
        name="link-errors",
        reason="A link now counts its covariances with the earlier reference value and along a chain, and cancels "
        "only the errors that both comparisons have. Pairs across equivalent reference values include the "
        "uncertainties of those values.",
        scope="Any link but the plainest `gls`: its uncertainties, `En` and χ². With several linking "
        "laboratories and a `correlation`, a `transfer`, published results or a scheme other than `results`, also the "
        "weights, the "
        "offset and each D.",
        of_link=_link_errors,
    ),
    Erratum(
        version="0.2.0",
        name="link-kept",
        reason="Laboratories whose earlier result stands now enter the check that two reference values are equivalent.",
        scope="Links by `equivalent-references` with `keep_earlier`: the check.",
        of_link=_link_kept,
    ),
    Erratum(
        version="0.2.0",
        name="long-values",
        reason="Values with many digits are now computed from an exact origin. Their last digits had been lost to "
        "rounding.",
        scope="Values beyond 10⁶ times their uncertainty: any number, by the rounding of a 16-digit value.",
        of_measurand=lambda side: _everything(side) if side.results.origins else (),
        bound=_rounding_bound,
    ),
    Erratum(
        version="0.2.0",
        name="angles",
        reason="Angles that lie on both sides of the wrap are now brought together before they are compared.",
        scope="Such angles in °, rad or gon: every number of the measurand.",
        of_measurand=lambda side: _everything(side) if _wraps(side) else (),
    ),
    Erratum(
        version="0.2.0",
        name="pilot-pending",
        reason="A pilot that is due no result of its own is no longer listed as yet to report.",
        scope="A star whose pilot has no standard of its own, or a circulation with only supplied pilot's values: "
        "`pending`.",
        of_measurand=lambda side: ("pending",) * side.results.pilot_serves,
        bound=_pilot_bound,
    ),
    Erratum(
        version="0.2.0",
        name="capabilities",
        reason="A declared capability is now tested against the reference value of the other results, and a third "
        "finding says that the comparison cannot test it.",
        scope="The executive report. It is not in `results.json`, so `verify` and `diff` do not show it.",
    ),
)
