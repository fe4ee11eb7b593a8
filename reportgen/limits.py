"""Limits on what is read. They lie far above real use, so that a damaged or hostile file is refused quickly."""

MEGABYTE = 1_000_000

MAX_FILE_BYTES = 20 * MEGABYTE
MAX_ROWS = 200_000
"""Rows of a text table or of one sheet, up to the last that holds something."""
MAX_COLUMNS = 500
MAX_CELLS = 5_000_000
"""Rows times columns of a text table, or of all the sheets of a workbook together."""
MAX_SHEETS = 1000
MAX_UNPACKED_BYTES = 100 * MEGABYTE
"""The size of a workbook's parts once they are unzipped."""
MAX_LINE_LENGTH = 100_000
MAX_LINES_ABOVE_HEADER = 200
MAX_PROBLEMS = 200
"""Errors listed for one file; the rest are counted."""

MAX_YAML_DEPTH = 30
MAX_YAML_NODES = 200_000
"""Keys and values of a definition, with every alias counted as what it stands for."""
