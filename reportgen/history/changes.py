"""All that differs between two states of a comparison."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher

from reportgen.history.errata import ERRATA, Erratum
from reportgen.history.result_differences import NOISE, Difference, differences, distinct
from reportgen.history.row_changes import RowChange, row_changes
from reportgen.history.state import Estimate, LinkState, MeasurandState, State


@dataclass(frozen=True)
class TextChange:
    """A key, an exclusion's reason or a passage, with "" for what is not there."""

    name: str
    old: str
    new: str


@dataclass(frozen=True)
class DegreeChange:
    lab: str
    old: Estimate | None
    new: Estimate | None


@dataclass(frozen=True, kw_only=True)
class LinkChanges:
    target: str
    old: LinkState | None
    new: LinkState | None
    offset_changed: bool
    degrees: tuple[DegreeChange, ...]


@dataclass(frozen=True, kw_only=True)
class MeasurandChanges:
    """A measurand that one state lacks is empty there.

    `errata` are the tool's corrections since the old state that apply to results which changed, and `corrected` holds
    those changes.
    """

    id: str
    old: MeasurandState
    new: MeasurandState
    rows: tuple[RowChange, ...]
    exclusions: tuple[TextChange, ...]
    reference_changed: bool
    degrees: tuple[DegreeChange, ...]
    links: tuple[LinkChanges, ...]
    errata: tuple[Erratum, ...]
    corrected: tuple[Difference, ...]

    def __bool__(self) -> bool:
        parts = (self.rows, self.exclusions, self.reference_changed, self.degrees, self.links, self.errata)
        return any(parts) or self.old.method != self.new.method


@dataclass(frozen=True, kw_only=True)
class Changes:
    """`version` is that of the tool which made the old state."""

    version: str
    measurands: tuple[MeasurandChanges, ...]
    definition: tuple[TextChange, ...]
    files: tuple[TextChange, ...]

    def __bool__(self) -> bool:
        return bool(self.measurands or self.definition or self.files)


def changes(old: State, new: State) -> Changes:
    measurands = []
    for name, either in {**old.measurands, **new.measurands}.items():
        empty = MeasurandState(name=either.name, unit=either.unit, data_unit=either.data_unit)
        before, after = (state.measurands.get(name, empty) for state in (old, new))
        measurands.append(_measurand(name, before, after, old.version))
    files = sorted({*old.files, *new.files})
    return Changes(
        version=old.version,
        measurands=tuple(filter(None, measurands)),
        definition=_texts(old.definition, new.definition),
        files=tuple(item for name in files for item in _file(name, old.files.get(name), new.files.get(name))),
    )


def _measurand(name: str, old: MeasurandState, new: MeasurandState, version: str) -> MeasurandChanges:
    errata = _errata(old, new, version)
    links = (_link(target, old.links.get(target), new.links.get(target)) for target in {**old.links, **new.links})
    return MeasurandChanges(
        id=name,
        old=old,
        new=new,
        rows=row_changes(old.entries, new.entries),
        exclusions=_texts(old.exclude, new.exclude),
        reference_changed=_moved(old.reference, new.reference) or bool(_degrees(old.parts, new.parts)),
        degrees=_degrees(old.degrees, new.degrees),
        links=tuple(link for link in links if link.offset_changed or link.degrees),
        errata=tuple(errata),
        corrected=distinct(errata.values()),
    )


def _errata(old: MeasurandState, new: MeasurandState, version: str) -> dict[Erratum, list[Difference]]:
    later = [erratum for erratum in ERRATA if erratum.name in new.errata and erratum.is_later_than(version)]
    found = differences(old.results, new.results) if later and old.results else ()
    reached = {
        erratum: [item for item in found if any(map(item.lies_in, new.errata[erratum.name]))] for erratum in later
    }
    return {erratum: items for erratum, items in reached.items() if items}


def _link(target: str, old: LinkState | None, new: LinkState | None) -> LinkChanges:
    changed = not (old and new) or old.method != new.method or _moved(old.offset, new.offset)
    degrees = _degrees(old.degrees if old else {}, new.degrees if new else {})
    return LinkChanges(target=target, old=old, new=new, offset_changed=changed, degrees=degrees)


def _degrees(old: Mapping[str, Estimate], new: Mapping[str, Estimate]) -> tuple[DegreeChange, ...]:
    found = (DegreeChange(lab, old.get(lab), new.get(lab)) for lab in {**new, **old})
    return tuple(change for change in found if _moved(change.old, change.new))


def _moved(old: Estimate | None, new: Estimate | None) -> bool:
    """By more than the noise of arithmetic."""
    if old is None or new is None:
        return old is not new
    noise = NOISE * new.u
    last_bits = 0.0 if old.exact or new.exact else 2 * math.ulp(new.value)
    return float(abs(old.digits - new.digits)) > noise + last_bits or abs(old.u - new.u) > noise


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
