"""The scheme `circulation`: standards travel from laboratory to laboratory, and return to the pilot at intervals."""
