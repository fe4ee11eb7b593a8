"""From a comparison's folder to its output folder. Start at `engine.build_folder`, which leads to `rebuild.rebuild`.

engine      the way in; it answers at once when no input has changed
rebuild     compose, list the outputs, make the stale ones, swap them in
compose     a comparison to the `records.Contents` of its output
contents/   what each document name stands for; `editions` renders one, and `index` lists them
anonymous/  laboratories replaced by codes; `key_file` keeps the key beside the output
options     a checked `records.Request`
outputs     the list of outputs, each with a key
making      the process pool
inputs      one key for all that is read
state       the one cache: the keys of the last build; `manifest` is the part that is published
workspace   the folders, the lock, and the guards on paths
ownership   which files are the tool's own to replace or remove
swap        puts the new files in place, all or none, with `exchange` where the system has it
rehearsal   a build that keeps nothing, for `check`
"""
