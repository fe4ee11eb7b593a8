"""The scheme `star`: each laboratory measures its own standards before and after the pilot does."""
