"""Sizes past which a file is refused before it is parsed."""

from bnc.data.validation import MAX_NODES

MAX_FILE_BYTES = 400 * 2**20
MAX_UNPACKED_BYTES = 800 * 2**20
MAX_JSON_DEPTH = 20
MAX_CELLS = 5 * MAX_NODES**2
"""Values in one text file, sheet or JSON document."""
