"""All that differs between two states of a comparison."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher

from reportgen.record import record
from reportgen.releases.rows import RowChange, row_changes
from reportgen.releases.state import Estimate, LinkState, MeasurandState, State


@record
class TextChange:
    """A key, an exclusion's reason or a passage, with "" for what is not there."""

    name: str
    old: str
    new: str


@record
class DegreeChange:
    lab: str
    old: Estimate | None
    new: Estimate | None


@record(kw_only=True)
class LinkChanges:
    target: str
    old: LinkState | None
    new: LinkState | None
    offset_changed: bool
    degrees: tuple[DegreeChange, ...]


@record(kw_only=True)
class MeasurandChanges:
    """A measurand that one state lacks is empty there."""

    id: str
    old: MeasurandState
    new: MeasurandState
    rows: tuple[RowChange, ...]
    exclusions: tuple[TextChange, ...]
    reference_changed: bool
    degrees: tuple[DegreeChange, ...]
    links: tuple[LinkChanges, ...]

    def __bool__(self) -> bool:
        parts = (self.rows, self.exclusions, self.reference_changed, self.degrees, self.links)
        return any(parts) or self.old.method != self.new.method


@record(kw_only=True)
class Changes:
    measurands: tuple[MeasurandChanges, ...]
    definition: tuple[TextChange, ...]
    files: tuple[TextChange, ...]

    def __bool__(self) -> bool:
        return bool(self.measurands or self.definition or self.files)


def changes(old: State, new: State) -> Changes:
    measurands = []
    for name, either in {**old.measurands, **new.measurands}.items():
        empty = MeasurandState(name=either.name, unit=either.unit)
        measurands.append(_measurand(name, old.measurands.get(name, empty), new.measurands.get(name, empty)))
    files = sorted({*old.files, *new.files})
    return Changes(
        measurands=tuple(filter(None, measurands)),
        definition=_texts(old.definition, new.definition),
        files=tuple(item for name in files for item in _file(name, old.files.get(name), new.files.get(name))),
    )


def _measurand(name: str, old: MeasurandState, new: MeasurandState) -> MeasurandChanges:
    scale = abs(new.reference.value) if new.reference else 0.0
    links = (
        _link(target, old.links.get(target), new.links.get(target), scale) for target in {**old.links, **new.links}
    )
    return MeasurandChanges(
        id=name,
        old=old,
        new=new,
        rows=row_changes(old.entries, new.entries),
        exclusions=_texts(old.exclude, new.exclude),
        reference_changed=_moved(old.reference, new.reference, scale),
        degrees=_degrees(old.degrees, new.degrees, scale),
        links=tuple(link for link in links if link.offset_changed or link.degrees),
    )


def _link(target: str, old: LinkState | None, new: LinkState | None, scale: float) -> LinkChanges:
    changed = not (old and new) or old.method != new.method or _moved(old.offset, new.offset, scale)
    degrees = _degrees(old.degrees if old else {}, new.degrees if new else {}, scale)
    return LinkChanges(target=target, old=old, new=new, offset_changed=changed, degrees=degrees)


def _degrees(old: Mapping[str, Estimate], new: Mapping[str, Estimate], scale: float) -> tuple[DegreeChange, ...]:
    found = (DegreeChange(lab, old.get(lab), new.get(lab)) for lab in {**new, **old})
    return tuple(change for change in found if _moved(change.old, change.new, scale))


def _moved(old: Estimate | None, new: Estimate | None, scale: float) -> bool:
    """By more than the noise of arithmetic on numbers of the size `scale`."""
    if old is None or new is None:
        return old is not new
    noise = 1e-9 * new.u + 8 * math.ulp(max(scale, abs(new.value)))
    return abs(old.value - new.value) > noise or abs(old.u - new.u) > noise


def _texts(old: Mapping[str, str], new: Mapping[str, str]) -> tuple[TextChange, ...]:
    found = (TextChange(name, old.get(name, ""), new.get(name, "")) for name in {**new, **old})
    return tuple(change for change in found if change.old != change.new)


def _file(name: str, old: tuple[str, ...] | str | None, new: tuple[str, ...] | str | None) -> Iterator[TextChange]:
    if old == new:
        return
    if isinstance(old, str) or isinstance(new, str) or not (old or new):
        yield TextChange(name, _described(old), _described(new))
        return
    before, after = old or (), new or ()
    for kind, start, end, new_start, new_end in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        if kind != "equal":
            yield TextChange(name, " ¶ ".join(before[start:end]), " ¶ ".join(after[new_start:new_end]))


def _described(content: tuple[str, ...] | str | None) -> str:
    if isinstance(content, str):
        return f"a file with the checksum {content[:10]}"
    return "" if content is None else " ¶ ".join(content) or "an empty file"
