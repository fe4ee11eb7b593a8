"""What one key must agree on with another.

These checks read the raw values, not the model, so that they still run when other keys are wrong.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator, Mapping
from functools import reduce
from typing import Any

from reportgen.definition.schemes import SCHEMES, SCHEMES_OF
from reportgen.definition.source import KeyPath, Source
from reportgen.errors import Problem, nearest

# In a pattern, "*" is every item or value, and "@" every key.
_NAMES_A_PARTICIPANT = (
    "pilot",
    "coordination.*",
    "standards.*.owner",
    "schedule.*.lab",
    "measurands.*.participants.*",
    "standards.*.route.*",
)
# These may also name one of a participant's results, as LAB/label.
_NAMES_A_RESULT = (
    "measurands.*.reference.exclude.@",
    "measurands.*.use.@",
    "measurands.*.correlation.labs.*",
    "measurands.*.correlation.components.*.labs.*",
)
_NAMES_A_MEASURAND = ("standards.*.measurands.*", "measurands.*.convert.source", "links.*.measurands.@")
_DROPS = "measurands.*.drop.@"
_NAMES_A_STANDARD = (
    "measurands.*.coefficients.*.standard",
    "measurands.*.drift.*.standard",
    "measurands.*.convert.shifts.@",
)
_FOLLOWING = {
    "participants": (*_NAMES_A_PARTICIPANT, *_NAMES_A_RESULT, _DROPS),
    "measurands": (*_NAMES_A_MEASURAND, "corrections.*.measurands.*"),
    "standards": (*_NAMES_A_STANDARD, *_NAMES_A_RESULT[:2], _DROPS),
}
_UNIQUE = (
    ("participants.*.id", "participants.*.aliases.*"),
    ("measurands.*.id",),
    ("standards.*.id",),
    ("references.*.id",),
    ("links.*.to",),
    ("id", "family.*"),
)
_NAMES_A_COLUMN = ("conditions.@", "columns.@", "measurands.*.conditions.@", "measurands.*.columns.@")
_OWN_COLUMNS = ("lab", "standard", "phase", "measurand", "loop", "date", "value", "u", "u_a", "u_b", "dof", "k")


def crosscheck(data: Any, source: Source) -> Iterator[Problem]:
    """Names that point nowhere, names given twice, and keys of another scheme."""
    yield from _pointers(data, source, "participants", _NAMES_A_PARTICIPANT)
    yield from _pointers(data, source, "participants", _NAMES_A_RESULT, labelled=True)
    yield from _pointers(data, source, "measurands", _NAMES_A_MEASURAND)
    for patterns in _UNIQUE:
        seen: dict[str, KeyPath] = {}
        for path, name in _values(data, *patterns):
            if (first := seen.setdefault(name.casefold(), path)) != path:
                message = f"'{name}' is given twice (also on line {source.place(*first).line})."
                yield Problem(source.place(*path), message, "Keep one, or rename the other.")
    for path, name in _values(data, *_NAMES_A_COLUMN):
        if name.casefold() in _OWN_COLUMNS:
            yield Problem(source.place(*path), f"'{name}' is a column of every series.", "Choose another name.")
    scheme = data.get("scheme")
    for path, name in _values(data, "standards.*.@"):
        if name == "route" and isinstance(scheme, str) and scheme not in SCHEMES_OF["recurring"]:
            message = f"'route' has no meaning in the scheme '{scheme}'."
            yield Problem(source.place(*path), message, "Remove it, and give the order in the 'schedule'.")
    for path, name in _values(data, "measurands.*.@"):
        if isinstance(scheme, str) and scheme in SCHEMES and scheme not in SCHEMES_OF.get(name, SCHEMES):
            message = f"'{name}' has no meaning in the scheme '{scheme}'."
            owners = " or ".join(map(repr, SCHEMES_OF[name]))
            yield Problem(source.place(*path), message, f"Remove it; it belongs to {owners}.")


def _pointers(
    data: Any, source: Source, group: str, patterns: tuple[str, ...], labelled: bool = False
) -> Iterator[Problem]:
    known = [name for _, name in _values(data, f"{group}.*.id")]
    for path, name in _values(data, *patterns):
        if known and name not in known and not (labelled and name.startswith(tuple(f"{lab}/" for lab in known))):
            yield Problem(source.place(*path), f"'{name}' is not the id of any of the {group}.", nearest(name, known))


def _values(data: Any, *patterns: str) -> Iterator[tuple[KeyPath, str]]:
    for pattern in patterns:
        yield from _match(data, pattern.split("."), ())


def _match(data: Any, steps: list[str], path: KeyPath) -> Iterator[tuple[KeyPath, str]]:
    if isinstance(data, str) and steps in ([], ["*"]):
        yield path, data.strip()
    elif steps == ["@"] and isinstance(data, dict):
        yield from (((*path, name), name) for name in data)
    elif steps and steps[0] == "*" and isinstance(data, list):
        for index, item in enumerate(data):
            yield from _match(item, steps[1:], (*path, index))
    elif steps and isinstance(data, dict) and steps[0] in data:
        yield from _match(data[steps[0]], steps[1:], (*path, steps[0]))


def follow_ids(data: Any, group: str, new_ids: Mapping[str, str | None]) -> list[KeyPath]:
    """Make all that names a participant, a measurand or a standard use its new id.

    One that has none leaves every list and group. Returns the other places that still name it.
    """
    changes: dict[tuple[KeyPath, bool], dict[str | int, str | None]] = {}
    for pattern in _FOLLOWING[group]:
        for path, name in _values(data, pattern):
            parts = (
                [name]
                if name in new_ids and not (group == "standards" and pattern in _NAMES_A_RESULT)
                else [*name.partition("/")]
            )
            at = -1 if group == "standards" else 0
            if parts[at] in new_ids:
                parts[at] = new_ids[parts[at]] or ""
                changes.setdefault((path[:-1], pattern.endswith("@")), {})[path[-1]] = parts[at] and "".join(parts)
    left: list[KeyPath] = []
    for (path, of_keys), own in changes.items():
        holder = reduce(operator.getitem, path, data)
        if isinstance(holder, list):
            holder[:] = filter(None, (own.get(index, item) for index, item in enumerate(holder)))
        elif of_keys:
            entries = [(own.get(key, key), value) for key, value in holder.items()]
            holder.clear()
            holder.update(entry for entry in entries if entry[0])
        else:
            holder.update((key, new) for key, new in own.items() if new)
            left += [(*path, key) for key, new in own.items() if not new]
    return left
