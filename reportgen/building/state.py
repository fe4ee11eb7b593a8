"""The one cache: the key of each file that the last build wrote. Without it, everything is made again."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from reportgen.building.records import Request
from reportgen.building.workspace import Workspace, is_plain, read_json, write_json
from reportgen.checksums import WORK, digest
from reportgen.errors import Place, Problem


@dataclass(frozen=True)
class Written:
    """A written file: the `key` of what it was made from, and the checksum of its bytes."""

    key: str
    checksum: str


@dataclass(frozen=True, kw_only=True)
class State:
    """`inputs` is the key of what was read, or "" if that changed during the build."""

    request: str = ""
    anonymous: bool = False
    sources: tuple[Path, ...] = ()
    inputs: str = ""
    outputs: Mapping[str, Written] = field(default_factory=dict)
    warnings: tuple[Problem, ...] = ()


def request_key(request: Request) -> str:
    """The same for requests that ask for the same files."""
    return digest(replace(request, force=False))


def save_state(workspace: Workspace, state: State) -> None:
    """Store the state, with a checksum by which damage shows."""
    stored = {
        **vars(state),
        "sources": [str(source) for source in state.sources],
        "outputs": {name: [output.key, output.checksum] for name, output in state.outputs.items()},
        "warnings": [asdict(problem) for problem in state.warnings],
    }
    write_json(workspace.work / "state.json", [digest(stored), stored])


def load_state(workspace: Workspace) -> State:
    """The stored state, or an empty one."""
    try:
        seal, stored = read_json(workspace.work / "state.json")
        if seal != digest(stored) or not all(map(is_plain, stored["outputs"])):
            return State()
        return State(
            request=stored["request"],
            anonymous=stored["anonymous"],
            sources=tuple(map(Path, stored["sources"])),
            inputs=stored["inputs"],
            outputs={name: Written(*output) for name, output in stored["outputs"].items()},
            warnings=_problems(stored["warnings"]),
        )
    except (AttributeError, KeyError, TypeError, ValueError):
        return State()


def _problems(stored: Iterable[Mapping[str, Any]]) -> tuple[Problem, ...]:
    return tuple(Problem(**{**item, "place": item["place"] and Place(**item["place"])}) for item in stored)


def earlier_builds(folder: Path, out: Path, request: Request) -> list[tuple[Workspace, State]]:
    """The builds of this folder into `out`, found without reading the definition for its id."""
    if not (out / WORK).is_dir():
        return []
    workspaces = [Workspace(out, path.name) for path in sorted((out / WORK).iterdir()) if is_plain(path.name)]
    found = [(workspace, load_state(workspace)) for workspace in workspaces]
    return [(w, state) for w, state in found if state.sources[:1] == (folder,) and state.anonymous == request.anonymous]
