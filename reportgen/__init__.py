"""Writes the documents of international measurement comparisons."""
