"""Whether each release is still what was released, and whether its results follow from its inputs."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from reportgen.errors import Problem


@dataclass(frozen=True)
class ReleaseAudit:
    """A release is sound if it has no problems."""

    label: str
    problems: tuple[Problem, ...]


def audit_releases(folder: Path) -> list[ReleaseAudit]:
    """Audit every release of the comparison in `folder`, oldest first."""
    found = sorted(path.name for path in (folder / "releases").glob("[!.]*") if path.is_dir())
    return [ReleaseAudit(label, (Problem(None, "This version cannot read releases."),)) for label in found]
