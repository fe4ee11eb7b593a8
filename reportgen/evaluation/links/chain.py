"""Every link of a comparison, and on through the links of the comparisons it reaches."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from reportgen.analysis.records import Term
from reportgen.definition.links import Link, LinkedMeasurand, LinkSettings
from reportgen.errors import InputError, Place, Problem, collecting, nearest, raise_if_any
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.links import LINK_METHODS, carry
from reportgen.evaluation.links.doubts import doubts
from reportgen.evaluation.links.sides import NotYet, Side, Sides
from reportgen.evaluation.measurand import located
from reportgen.evaluation.records import Linked, MeasurandResults, Results
from reportgen.intake.units import factor


def with_links(
    comparison: Comparison, measurands: Mapping[str, MeasurandResults], earlier: Mapping[str, Results]
) -> dict[str, MeasurandResults]:
    """The measurands with their links. Where two routes reach one comparison, the shorter is taken."""
    routes: dict[str, list[Linked]] = {name: [] for name in measurands}
    warnings: dict[str, list[Problem]] = {name: [] for name in measurands}
    problems: list[Problem] = []
    for index, link in enumerate(comparison.definition.links):
        place = comparison.source.place("links", index)
        with collecting(problems):
            for sides in sides_of(comparison, measurands, link, earlier[link.to], place):
                name = sides.here.results.measurand.id
                try:
                    if any(route.link.to == link.to for route in routes[name]):
                        raise sides.refusal(f"{name} is linked to {sides.earlier.definition.code} twice.", "Keep one.")
                    with located(place, name):
                        found = _routes(sides, link)
                    routes[name] += found
                    warnings[name] += (doubt for route in found for doubt in _last_doubts(route, place))
                except NotYet as lab:
                    message = f"{name} is not linked to {sides.earlier.definition.code}: {lab} has not reported."
                    warnings[name].append(Problem(place, message, "The link is made when it has."))
    raise_if_any(problems)
    linked = {}
    for name, results in measurands.items():
        links: dict[str, Linked] = {}
        for route in sorted(routes[name], key=lambda route: len(route.via)):
            links.setdefault(route.target.id, route)
        linked[name] = replace(results, links=links, warnings=(*results.warnings, *warnings[name]))
    return linked


def sides_of(
    comparison: Comparison, measurands: Mapping[str, MeasurandResults], link: Link, earlier: Results, place: Place
) -> Iterator[Sides]:
    code = earlier.comparison.definition.code
    chosen = link.measurands or {name: LinkedMeasurand() for name in measurands if name in earlier.measurands}
    if not chosen:
        mend = f"Name its counterpart there, as in 'measurands: {{{next(iter(measurands))}: {{to: ID}}}}'."
        raise InputError(Problem(place, f"No measurand has the same id in {code}.", mend))
    for name, own in chosen.items():
        here, there = measurands[name], earlier.measurands.get(own.to or name)
        if there is None:
            message = f"{code} has no measurand '{own.to or name}'."
            raise InputError(Problem(place, message, nearest(own.to or name, earlier.measurands)))
        if here.measurand.complex or there.measurand.complex:
            message = f"{name} cannot be linked to {code}: the degree of equivalence of a complex result has no sign."
            raise InputError(Problem(place, message, "Name only real measurands under the link's 'measurands'."))
        units = here.measurand.unit, there.measurand.unit
        if units[0] != units[1] and factor(*units) != 1:
            message = f"The unit of {name} is {units[0]} here and {units[1]} in {code}."
            raise InputError(Problem(place, message, f"State the results here in {units[1]}."))
        if there.evaluation is None:
            raise InputError(Problem(place, f"{code} has no results for {there.measurand.id}.", "Link once it has."))
        if here.evaluation is not None:
            keys = LinkSettings.model_fields
            settings = {key: getattr(own if key in own.model_fields_set else link, key) for key in keys}
            yield Sides(
                here=Side(comparison.definition, here),
                earlier=Side(earlier.comparison.definition, there),
                settings=LinkSettings.model_construct(**settings),
                k=link.k,
                place=place,
            )


def _routes(sides: Sides, link: Link) -> list[Linked]:
    """The link itself, and each way on from the earlier comparison."""
    step = (sides, LINK_METHODS[link.method](sides))
    onward = sides.earlier.results.links.values()
    return [
        _linked(link, carry.Route((step,)), None),
        *(_linked(link, carry.Route((step, *rest.route.steps)), rest) for rest in onward),
    ]


def _last_doubts(linked: Linked, place: Place) -> Iterator[Problem]:
    """A doubt further along a chain is placed at the link that leads there, and is no laboratory's to answer."""
    for doubt in doubts(*linked.route.steps[-1]):
        further = f"Further along the chain, from {linked.via[-1].code}: {doubt.message}" if linked.via else ""
        yield Problem(place, further, doubt.mend) if further else doubt


def _linked(link: Link, route: carry.Route, rest: Linked | None) -> Linked:
    """`rest` holds the earlier comparison's own results along the rest of the route."""
    sides, bridge = route.steps[0]
    via = (sides.earlier.definition, *rest.via) if rest else ()
    ends = replace(route.steps[-1][0], here=sides.here, between=via)
    standing = tuple(lab for lab in sides.here.labs if lab in sides.kept or (bridge.applied and lab in bridge.labs))
    deviations = route.deviations([lab for lab in sides.here.labs if lab not in standing])
    terms = tuple(Term(f"link to {step.earlier.definition.code}", offset.variance) for step, offset in route.shifting)
    u_reference = route.u_reference
    reference = Term(
        f"reference value{f' of {ends.earlier.definition.code}' * (len(terms) == len(route.steps))}", u_reference**2
    )
    before, far = (
        rest.degrees if rest else sides.earlier.results.evaluated.degrees,
        ends.earlier.results.evaluated.degrees,
    )
    degrees = {}
    for lab, own in sides.here.results.evaluated.degrees.items():
        if lab in standing:
            degrees[lab] = before[sides.common[lab]]
        else:
            degrees[lab] = (
                carry.degree(ends, lab, route.settled([deviations[lab]])[0], (*terms, reference)) if terms else own
            )
    unchanged = [lab for lab, there in ends.common.items() if degrees[lab] is far[there]]
    offset = route.offset
    return Linked(
        link=link,
        route=route,
        via=via,
        offset=offset.value,
        u=offset.u,
        terms=terms,
        u_reference=u_reference,
        degrees=degrees,
        standing=standing,
        pairs=carry.pairs(ends, route, deviations, unchanged),
    )
