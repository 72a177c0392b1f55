"""The most that one file may hold. A file past a limit is refused by name, and the others load."""

GIB = 2**30
MIB = 2**20

MAX_FILE_BYTES = 8 * GIB
MAX_UNPACKED_BYTES = 8 * GIB
"""Of a gzip or Parquet file, which is read a piece at a time."""
MAX_WORKBOOK_BYTES = 1 * GIB
"""Unpacked. A workbook is held in memory whole."""
MAX_SHEET_CELLS = 50_000_000
MAX_JSON_BYTES = 256 * MIB
MAX_MARKUP_BYTES = 256 * MIB
"""Of a web page or an XML workbook."""
MAX_JSON_DEPTH = 32
MAX_FORM_CELLS = 2_000
"""Filled cells on one form. A sheet with more is taken for a list."""
MAX_COLUMNS = 1_000
MAX_CELL_CHARACTERS = 100_000
MAX_LINE_CHARACTERS = 4_000_000
MAX_HEADER_ROW = 100
"""How many rows with any text are searched for the header."""

MAX_HOURS = 1_000_000
"""Over a century. A longer duration is a rejected row."""
FIRST_YEAR = 1901
LAST_YEAR = 2199
