"""The journeys of the standards, and the dispatch and receipt notes that each laboratory sends."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from reportgen.definition.model import Definition
from reportgen.definition.organisation import Participant, Standard
from reportgen.evaluation.scheme import scheme_of
from reportgen.exhibits.forms.series import MEASURING


@dataclass(frozen=True)
class Note:
    kind: Literal["dispatch", "receipt"]
    sender: Participant
    recipient: Participant
    items: str


def addressee(lab: Participant) -> str:
    return f"{lab.name} ({lab.id})" if lab.name else lab.id


def notes_by_lab(definition: Definition) -> dict[str, list[Note]]:
    """For each laboratory that the standards reach, its notes in the order in which they fall due."""
    labs = {lab.id: lab for lab in definition.participants}
    notes: dict[str, list[Note]] = {lab: [] for lab in labs}
    for sender, recipient in dict.fromkeys(_journeys(definition)):
        items = _items(definition, sender, recipient)
        notes[sender].append(Note("dispatch", labs[sender], labs[recipient], items))
        notes[recipient].append(Note("receipt", labs[sender], labs[recipient], items))
    return {lab: due for lab, due in notes.items() if due}


def _legs(definition: Definition, standard: Standard) -> list[tuple[str, str]]:
    """From the pilot along the standard's route, and back."""
    return [leg for leg in pairwise([definition.pilot, *standard.route, definition.pilot]) if leg[0] != leg[1]]


def _items(definition: Definition, sender: str, recipient: str) -> str:
    """The standards that make a journey. Without routes, a definition does not say which go round which loop."""
    own_only, lab = scheme_of(definition).own_standards, recipient if sender == definition.pilot else sender
    standards = [item for item in definition.standards if not own_only or item.owner == lab]
    standards = [item for item in standards if not item.route or (sender, recipient) in _legs(definition, item)]
    if (
        len(standards) > 1
        and not all(item.route for item in standards)
        and len({item.loop for item in definition.schedule if item.loop}) > 1
    ):
        return ""
    return "; ".join(f"{item.id} ({item.description})" if item.description else item.id for item in standards)


def _journeys(definition: Definition) -> Iterator[tuple[str, str]]:
    """The timetable's route, where it names laboratories. Any other laboratory deals with the pilot directly."""
    pilot, scheme = definition.pilot, scheme_of(definition)
    others = [lab.id for lab in definition.participants if lab.id != pilot and lab.measures]
    yield from (leg for item in definition.standards for leg in _legs(definition, item))
    if definition.standards and all(item.route for item in definition.standards):
        return
    if scheme.own_standards:
        yield from [*((lab, pilot) for lab in others), *((pilot, lab) for lab in others)]
        return
    stops = sorted(
        (item for item in definition.schedule if item.lab and item.phase in MEASURING), key=lambda p: p.start
    )
    for loop in dict.fromkeys(item.loop for item in stops if item.lab != pilot):
        route = [item.lab or pilot for item in stops if item.loop == loop or (item.lab == pilot and not item.loop)]
        yield from (leg for leg in pairwise([pilot, *route, pilot]) if leg[0] != leg[1])
    # Without declared standards, a comparison of results may be one of samples, which do not come back.
    returning = not scheme.rows_are_results or definition.standards
    for lab in others:
        if all(item.lab != lab for item in stops):
            yield from [(pilot, lab), (lab, pilot)] if returning else [(pilot, lab)]
