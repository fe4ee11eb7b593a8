"""A reported value that was changed or withdrawn after Draft A needs a reason."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.checks.series import Examined
from reportgen.errors import Problem
from reportgen.history import has_history


def reasons(examined: Examined) -> Iterator[Problem]:
    """Warnings only: a draft must build while the pilot waits for an answer. It is `release` that refuses."""
    if not has_history(examined.results.comparison):
        return
    from reportgen.history.corrections import corrected, idle_reasons, missing_reasons
    from reportgen.history.revisions import history_of

    history = history_of(examined.results)
    found = corrected(history)
    yield from missing_reasons(history, found)
    yield from idle_reasons(history, found)
