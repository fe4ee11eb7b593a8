"""The keys that serve the rounds of review."""

from __future__ import annotations

from reportgen.definition.base import Part


class ReviewSettings(Part):
    """Keys at the top level of a definition."""
