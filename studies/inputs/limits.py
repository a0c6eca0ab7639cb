"""The most that the reader takes. Each is far above real use, and is checked before the work it bounds."""

MEGABYTE = 10**6

TABLE_BYTES = 25 * MEGABYTE
STUDY_FILE_BYTES = 5 * MEGABYTE
UNPACKED_BYTES = 100 * MEGABYTE
WORKBOOK_ELEMENTS = 2_000_000  # of XML; a filled cell takes two
TABLES = 100
SPECIMENS = 100_000
CELLS = 10_000_000
COLUMNS = 500
TITLE_ROWS = 100
ID_LENGTH = 200
POLYLINE_POINTS = 200
DRAWING_BYTES = 20 * MEGABYTE
DRAWING_ENTITIES = 20_000  # with those in blocks, and whether or not they are read
DRAWING_LINES = 2000
DRAWING_BLOCK_DEPTH = 10
BUILT_UP_PARTS = 8
SEAMS = 24
SWEEP_AXES = 6
SWEEP_POINTS = 2000

# Sizes outside these would overflow in the formulas' powers. They are in N, mm, MPa and s.
SMALLEST = 1e-9
LARGEST = 1e12
FORMULAS = 50
FORMULA_ROWS = 200
FORMULA_CHAIN = 8
