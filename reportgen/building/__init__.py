"""From a comparison's folder to its output folder: what is stale, what to write, and how to write it safely.

    engine      the way in; it answers at once when nothing has changed
    rebuild     the steps of a build that has something to do
    compose     a comparison to the `records.Contents` of its output
    examined    its results and findings, which `watch` keeps while only prose changes
    contents/   what each document name stands for; `editions` renders one, and `index` lists them
    anonymous/  laboratories replaced by codes; `key_file` keeps the key beside the output
    options     a checked `records.Request`
    outputs     contents to jobs, each with a key; `calls` are what the jobs run, `formulas` caches pandoc's work
    pieces      keeps the pages of large tables, and what is `remembered` of the definition, from build to build
    scheduler   shares the jobs between this process and `workers`, which `warm_up` while it is still reading
    head_start  has them draw the figures of each document as soon as it is rendered
    inputs      checksums of all that is read
    state       what the last build knew; `manifest` is the part that is published
    workspace   the folders, the lock, and the guards on paths
    changes     which files are the tool's own to replace or remove
    swap        puts the new files in place, all or none, with `exchange` where the system has it
    watch       rebuilds on save, and `preview` serves the pages

`engine`, `inputs`, `state` and `workspace` load no library, so that a build with nothing to do is quick.
"""
