"""The scheme `bilateral`: the pilot and one participant measure the same standards."""
