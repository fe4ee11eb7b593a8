"""A comparison's results with the findings of the checks. While only prose is edited, `watch` does not repeat them."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from reportgen.building.inputs import read_inputs
from reportgen.checks import Findings, examine
from reportgen.definition.source import Parser
from reportgen.errors import raise_if_any
from reportgen.evaluation.analyse import analyse
from reportgen.evaluation.load import linked_folders, load
from reportgen.evaluation.records import Results


@dataclass(frozen=True)
class _Last:
    sources: tuple[Path, ...]
    data_key: str
    found: tuple[Results, Findings]


_last: dict[Path, _Last] = {}


def examined(folder: Path, parser: Parser | None = None) -> tuple[Results, Findings]:
    """Raises `InputError` if the checks find an error."""
    results = analyse(load(folder, parser))
    findings = examine(results)
    raise_if_any(findings.errors)
    return results, findings


def examined_again(folder: Path) -> tuple[Results, Findings]:
    """As `examined`, but the last answer stands while all inputs other than prose and layouts are the same."""
    last = _last.get(folder)
    before = read_inputs(last.sources if last else [folder])
    if last and last.data_key == before.data_key:
        return last.found
    found = examined(folder)
    sources = tuple(dict.fromkeys(linked_folders(found[0].comparison)))
    # The key from before reading: if a file was saved meanwhile, or a link is new, it will not match again.
    _last[folder] = _Last(sources, before.data_key, found)
    return found
