"""The scheme `adjustment`: any laboratory measures any standard, and one least-squares solution joins them all."""
