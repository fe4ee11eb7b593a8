"""Work that may be done on another core while its result is not yet needed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

Ahead = Callable[[Callable[[], Any]], Callable[[], Any]]
"""Starts a call, and returns what gives its result."""


def when_needed(call: Callable[[], Any]) -> Callable[[], Any]:
    """The `Ahead` that starts nothing."""
    return call
