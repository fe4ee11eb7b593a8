"""The ways to organise measurements. Each is a folder here, and a line of the table in `definition/schemes.py`.

In a folder, `settings` has its keys of a measurand, and `scheme` has `SCHEME`, which gathers the rest for the stages.
`settings` is loaded with the definition, so it imports no later stage, and a folder's `__init__` imports nothing.
"""
