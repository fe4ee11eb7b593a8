"""Graphs with one marker for each laboratory: the results about the reference value, and their deviations from it."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from reportgen.evaluation.origins import full_reference
from reportgen.exhibits import numbers
from reportgen.exhibits.axes import with_origin
from reportgen.exhibits.equivalence import ONLY_REFERENCE, Group, left_out, level, unjudged_kind
from reportgen.exhibits.figure import Axis, Chart, Figure, Layer, Level, Panel, Points
from reportgen.exhibits.quantities import symbol_header
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.text import Math, Text
from reportgen.intake.units import conversion

# A bar is cut if it is so many times longer, or further out, than three quarters of them.
_LONGER, _FURTHER = 5, 4
_STRIP = 62
# The marker of each kind of result that has no degree of equivalence.
_STYLES = {"Contributing only": 2, "For information": 3, "Excluded": 5, "Upper limit": 4, "Lower limit": 1}
_CUT = " An arrow marks a result or a bar that runs off the scale."

Others = Mapping[str, tuple[str, float]]
"""By laboratory, the kind and the deviation of a result that is due no degree of equivalence."""


@dataclass(frozen=True)
class _Mark:
    """`y` is counted from the reference value. `text` is written if it runs off the scale."""

    lab: str
    y: float
    bar: float
    text: str
    style: int = 0
    open: bool = False
    label: str = ""


def own_figure(subject: Subject, name: str) -> Figure:
    """The graph of one comparison alone, in the relative unit if there is one, with its results of every kind."""
    shown = subject.as_fractions
    return degrees_figure(shown, [_own_group(shown)], name, subject.title, _others(subject, shown))


def degrees_figure(
    subject: Subject, groups: Sequence[Group], name: str, title: str, others: Others | None = None
) -> Figure:
    """The groups one after the other, each with its own marker; then any `others`, each of its kind, with no bar."""
    panel = _degrees_panel(subject, groups, others or {})
    usual = next(group.level for group in groups if group.label == subject.definition.code)
    levels = tuple(("; ", g.level, f" for the results of {g.label}") for g in groups if g.level != usual)
    caption = (
        *(f"{title}: {subject.terms.many} ", Math("D_i"), " and their expanded uncertainties ", Math("U_i")),
        *(" (", usual, levels, ")", ", as fractions of the reference value." if subject.fractions else "."),
        _key(subject, [panel], groups, bool(others)),
    )
    return Figure(name=name, caption=caption, content=Chart(panels=(panel,)), height=_height(panel))


def stacked_figure(subjects: Sequence[Subject], name: str) -> Figure:
    """The graphs of a few measurands, one below the other."""
    panels, groups, others = [], list[Group](), False
    for subject in subjects:
        shown = subject.as_fractions
        group, unjudged = _own_group(shown), _others(subject, shown)
        panels.append(replace(_degrees_panel(shown, [group], unjudged), title=subject.title))
        groups, others = [*groups, group], others or bool(unjudged)
    levels = [group.level for group in groups]
    apart = tuple(("; ", own, f" for {s.title}") for s, own in zip(subjects, levels, strict=True) if own != levels[0])
    caption = (
        *(f"The {subjects[0].terms.many} ", Math("D_i"), " and their expanded uncertainties ", Math("U_i")),
        *(" (", levels[0], apart, ").", _key(subjects[0], panels, groups, others)),
    )
    each = 38.0 if max(len(panel.x.categories) for panel in panels) < 13 else 48.0
    return Figure(name=name, caption=caption, content=Chart(panels=tuple(panels)), height=4 + each * len(panels))


def results_figure(subject: Subject, name: str) -> Figure | None:
    """There is none where the results are only deviations, or have no one real reference value."""
    results, measurand = subject.results, subject.measurand
    reference, excluded = results.evaluated.reference, left_out(subject)
    if measurand.reference.as_published or not reference.single or results.plane:
        return None
    marks = []
    for lab in _ordered(subject, _own_group(subject.as_fractions)):
        result = results.results[lab]
        text = " ± ".join(numbers.pair(subject.full(result.value), result.u, subject.places(result.u)))
        marks.append(_Mark(lab, result.value - reference.value, result.u, text, open=lab in excluded))
    for lab, (kind, _) in _others(subject, subject).items():
        result = results.unjudged[lab]
        marks.append(_unjudged_mark(lab, kind, result.value - reference.value, subject.result(lab)[0], result.u))
    stated = _stated_range(subject)
    if stated and subject.as_fractions.fractions:
        low, high = sorted(end / _scale(subject.as_fractions) for end in stated)
        stated = (low, high)
    panel = _panel(marks, stated or _limits(marks, reference.u), Level(at=0.0, band=reference.u))
    panel = with_origin(panel, full_reference(results), f"{subject.x}_i", measurand.unit)
    caption = (
        *(f"{subject.title}: the results ", Math(f"{subject.x}_i"), " with their standard uncertainties"),
        ", which include the transfer" * any(result.transfer for result in results.every.values()),
        *(". The line is the reference value ", Math(subject.reference_symbol)),
        ", and the band its standard uncertainty." if reference.u else ".",
        f" Open symbols{' that the key does not name' * bool(results.unjudged)} are results excluded from it."
        * bool(excluded),
        _CUT * _is_cut(panel),
    )
    return Figure(name=name, caption=caption, content=Chart(panels=(panel,)), height=_height(panel))


def _own_group(subject: Subject) -> Group:
    results = subject.results
    return Group(subject.definition.code, results.evaluated.degrees, level(results), left_out(subject))


def _scale(shown: Subject) -> float:
    """What turns a deviation in the measurand's unit into one as it is shown."""
    return float(conversion("1", shown.measurand.unit) / full_reference(shown.results)) if shown.fractions else 1.0


def _others(subject: Subject, shown: Subject) -> Others:
    results, evaluation, others = subject.results, shown.results.evaluated, {}
    for lab, result in results.unjudged.items():
        usual = unjudged_kind(results, lab).capitalize()
        kind = {"<": "Upper limit", "≤": "Upper limit", "": usual}.get(result.limit, "Lower limit")
        if lab in evaluation.unjudged:
            others[lab] = (kind, evaluation.unjudged[lab].D)
        elif evaluation.reference.single and not results.plane:
            origin = 0.0 if subject.measurand.reference.as_published else evaluation.reference.value
            others[lab] = (kind, (result.value - origin) * _scale(shown))
    return others


def _unjudged_mark(lab: str, kind: str, y: float, text: str, bar: float = 0.0) -> _Mark:
    return _Mark(lab, y, bar, text, _STYLES[kind], kind.lower() != ONLY_REFERENCE, kind)


def _ordered(subject: Subject, group: Group) -> list[str]:
    """Results with no date, as those of another comparison are, come last in the order of dates."""
    own = subject.results.results if group.label == subject.definition.code else {}
    keys: dict[str, Callable[[str], Any]] = {
        "listed": lambda lab: 0,
        "name": str.casefold,
        "value": lambda lab: group.degrees[lab].D,
        "uncertainty": lambda lab: group.degrees[lab].U,
        "date": lambda lab: (own[lab].date if lab in own else None) or datetime.date.max,
    }
    return sorted(group.degrees, key=keys[subject.measurand.graph.order])


def _stated_range(subject: Subject) -> tuple[float, float] | None:
    stated = subject.measurand.graph.range
    return (float(stated[0]), float(stated[1])) if stated else None


def _degrees_panel(subject: Subject, groups: Sequence[Group], others: Others) -> Panel:
    marks = []
    for style, group in enumerate(groups):
        for lab in _ordered(subject, group):
            degree, is_open = group.degrees[lab], lab in group.open
            named = len(groups) > 1 and (not is_open or group.open >= group.degrees.keys())
            text = " ± ".join(subject.degree(degree))
            marks.append(_Mark(lab, degree.D, degree.U, text, style, is_open, group.label * named))
    marks += [
        _unjudged_mark(lab, kind, y, numbers.fixed(y, numbers.places(abs(y)))) for lab, (kind, y) in others.items()
    ]
    panel = _panel(marks, _stated_range(subject) or _limits(marks), Level(at=0.0))
    return replace(panel, y=replace(panel.y, label=symbol_header(subject.of_reference("D_i"), subject.measurand.unit)))


def _panel(marks: Sequence[_Mark], limits: tuple[float, float] | None, line: Level) -> Panel:
    kinds: dict[tuple[int, bool, str], list[int]] = {}
    for x, mark in enumerate(marks):
        kinds.setdefault((mark.style, mark.open, mark.label), []).append(x)
    layers: list[Layer] = [line]
    for (style, is_open, label), places in kinds.items():
        own = [marks[x] for x in places]
        layers.append(
            Points(
                x=tuple(places),
                y=tuple(mark.y for mark in own),
                error=tuple(mark.bar for mark in own),
                overflow=tuple(mark.text for mark in own) if limits else (),
                style=style,
                open=is_open,
                label=label,
            )
        )
    return Panel(x=Axis(categories=tuple(mark.lab for mark in marks)), y=Axis(limits=limits), layers=tuple(layers))


def _limits(marks: Sequence[_Mark], band: float = 0.0) -> tuple[float, float] | None:
    """A scale for all but the bars that are far longer, or far further out, than three quarters of them."""
    barred = [mark for mark in marks if mark.bar]
    if len(barred) < 3:
        return None
    quartile = 3 * (len(barred) - 1) // 4
    longest = _LONGER * sorted(mark.bar for mark in barred)[quartile]
    furthest = _FURTHER * max(band, sorted(abs(mark.y) + mark.bar for mark in barred)[quartile])
    near = [mark for mark in marks if abs(mark.y) <= furthest]
    ends = [-band, band, *(mark.y + side * mark.bar * (longest >= mark.bar) for mark in near for side in (-1, 1))]
    margin = 0.12 * (max(ends) - min(ends))
    low, high = min(ends) - margin, max(ends) + margin
    return (low, high) if any(mark.y - mark.bar < low or mark.y + mark.bar > high for mark in marks) else None


def _is_cut(panel: Panel) -> bool:
    if not panel.y.limits:
        return False
    (low, high), layers = panel.y.limits, (layer for layer in panel.layers if isinstance(layer, Points))
    return any(y - bar < low or y + bar > high for own in layers for y, bar in zip(own.y, own.error, strict=True))


def _key(subject: Subject, panels: Sequence[Panel], groups: Sequence[Group], others: bool) -> Text:
    whose = "their comparison’s" if len({group.label for group in groups}) > 1 else "the"
    return (
        f" Symbols with no bar are results that are due no {subject.terms.one}." * others,
        f" Open symbols{' with a bar' * others} are results excluded from {whose} reference value."
        * any(group.open for group in groups),
        _CUT * any(map(_is_cut, panels)),
    )


def _height(panel: Panel) -> float:
    """A graph of very many laboratories folds into strips, each of which needs its height."""
    count = len(panel.x.categories)
    return 62.0 if count < 13 else 80.0 if count < 25 else min(200.0, max(95.0, 32.0 * -(-count // _STRIP)))
