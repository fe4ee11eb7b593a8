"""`comparison.yaml`, read and validated.

locate        an id or a path to a comparison's folder
parsing       the YAML text as plain values; `source` has the line of each
model         the keys, with `measurand`, `organisation`, `schemes`, `links` and `review` as its parts
explain       validation failures in a pilot's words
crosscheck    what one key must agree on with another
read          all of the above, with every error in one run
schema        its JSON Schema
new           the folder of a new comparison
"""
