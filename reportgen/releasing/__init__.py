"""A build, sealed; and whatever else about releases needs a build. `history` reads what is stored here.

make   the command `release`
diff   what changed since a release, as tables and as a page
"""
