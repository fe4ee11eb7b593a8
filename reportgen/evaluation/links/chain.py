"""Every link of a comparison, and on through the links of the comparisons it reaches."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from reportgen.analysis.records import Term
from reportgen.definition.links import Link, LinkedMeasurand, LinkSettings
from reportgen.errors import InputError, Place, Problem, collecting, nearest, raise_if_any
from reportgen.evaluation.links import LINK_METHODS, carry
from reportgen.evaluation.links.sides import Bridge, NotYet, Side, Sides
from reportgen.evaluation.measurand import located
from reportgen.evaluation.records import Linked, MeasurandResults, Results
from reportgen.intake.units import factor
from reportgen.schemes.records import Comparison


def with_links(
    comparison: Comparison, measurands: Mapping[str, MeasurandResults], earlier: Mapping[str, Results]
) -> dict[str, MeasurandResults]:
    """The measurands with their links. Where two routes reach one comparison, the shorter is taken."""
    routes: dict[str, list[Linked]] = {name: [] for name in measurands}
    waiting: dict[str, list[Problem]] = {name: [] for name in measurands}
    problems: list[Problem] = []
    for index, link in enumerate(comparison.definition.links):
        place = comparison.source.place("links", index)
        with collecting(problems):
            for sides in _sides(comparison, measurands, link, earlier[link.to], place):
                name = sides.here.results.measurand.id
                try:
                    if any(route.link.to == link.to for route in routes[name]):
                        raise sides.refusal(f"{name} is linked to {sides.earlier.definition.code} twice.", "Keep one.")
                    with located(place, name):
                        routes[name] += _routes(sides, link)
                except NotYet as lab:
                    message = f"{name} is not linked to {sides.earlier.definition.code}: {lab} has not reported."
                    waiting[name].append(Problem(place, message, "The link is made when it has."))
    raise_if_any(problems)
    linked = {}
    for name, results in measurands.items():
        links: dict[str, Linked] = {}
        for route in sorted(routes[name], key=lambda route: len(route.via)):
            links.setdefault(route.target.id, route)
        linked[name] = replace(results, links=links, warnings=(*results.warnings, *waiting[name]))
    return linked


def _sides(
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
    direct = _direct(sides, link, LINK_METHODS[link.method](sides))
    return [direct, *(_onward(direct, route) for route in sides.earlier.results.links.values())]


def _direct(sides: Sides, link: Link, bridge: Bridge) -> Linked:
    here, earlier = sides.here.results.evaluated, sides.earlier.results.evaluated
    kept = [sides.require(name) for name in sides.settings.keep_earlier]
    standing = tuple(lab for lab in sides.here.labs if lab in kept or (bridge.applied and lab in bridge.labs))
    offset, u = (bridge.offset.value, bridge.offset.u) if bridge.applied and bridge.offset else (0.0, 0.0)
    link_term = Term(f"link to {sides.earlier.definition.code}", u**2)
    reference = Term(f"reference value of {sides.earlier.definition.code}", earlier.reference.u**2)
    degrees = {}
    for lab in sides.here.labs:
        if lab in standing:
            degrees[lab] = earlier.degrees[sides.common[lab]]
        elif bridge.applied:
            parts = [*carry.own_parts(sides, bridge, lab), (link_term, math.inf), (reference, earlier.reference.dof)]
            deviation = sides.here.deviation(lab) + offset
            degrees[lab] = carry.degree(sides, deviation, [*parts, carry.with_reference(sides, bridge, lab)])
        else:
            degrees[lab] = here.degrees[lab]
    deviations = {lab: sides.here.deviation(lab) + offset for lab in degrees if lab not in standing}
    return Linked(
        target=sides.earlier.definition,
        target_results=sides.earlier.results,
        link=link,
        sides=sides,
        last=sides,
        bridge=bridge,
        offset=offset,
        u=u,
        terms=(link_term,) if bridge.applied else (),
        reference_terms=(reference,) if bridge.applied else (),
        degrees=degrees,
        standing=standing,
        pairs=carry.pairs(sides, bridge, deviations, standing, u**2),
    )


def _onward(first: Linked, rest: Linked) -> Linked:
    """Two routes end to end. Offsets and their variances add.

    Between two offsets the middle reference value cancels. After a link that shifts nothing it stays, as an error of
    the next offset; before one it stands for the far reference value.
    """
    sides, middle = first.sides, first.target_results.evaluated.reference
    own = Term(f"reference value of {first.target.code}", middle.u**2)
    stays = first.bridge.applied != rest.bridge.applied
    reference_terms = ((own,) if stays else ()) + rest.reference_terms
    terms = first.terms + rest.terms
    degrees = {}
    for lab, degree in first.degrees.items():
        if lab in first.standing:
            degrees[lab] = rest.degrees[sides.common[lab]]
        elif not rest.terms:
            degrees[lab] = degree
        else:
            shared = [(term, math.inf) for term in terms + reference_terms]
            degrees[lab] = carry.degree(
                sides, degree.D + rest.offset, carry.own_parts(sides, first.bridge, lab) + shared
            )
    via, offset = (first.target, *rest.via), first.offset + rest.offset
    ends = replace(rest.last, here=sides.here, between=via)
    far = rest.target_results.evaluated.degrees
    standing = [lab for lab, there in ends.common.items() if degrees[lab] is far[there]]
    deviations = {lab: sides.here.deviation(lab) + offset for lab in degrees if lab not in first.standing}
    variance = sum(term.variance for term in terms)
    return replace(
        first,
        target=rest.target,
        target_results=rest.target_results,
        last=rest.last,
        via=via,
        offset=offset,
        u=math.sqrt(variance),
        terms=terms,
        reference_terms=reference_terms,
        degrees=degrees,
        pairs=carry.pairs(ends, None, deviations, standing, variance),
    )
