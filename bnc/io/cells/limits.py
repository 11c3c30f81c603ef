"""Sizes past which a file is refused before it is parsed."""

from bnc.data.validation import MAX_NODES
from bnc.errors import InputError

MAX_FILE_BYTES = 400 * 2**20
MAX_UNPACKED_BYTES = 800 * 2**20
MAX_JSON_DEPTH = 20
MAX_CELLS = 5 * MAX_NODES**2
"""Values in one text file, sheet or JSON document."""
MAX_LIST_ROWS = 20_000_000
MAX_LIST_BYTES = 4 * 2**30
"""Of a list of shipments, which is read by its columns."""
LONG_LIST_BYTES = 4 * 2**20
"""A smaller file is read cell by cell. A compressed one counts for eight times its size."""

LONG_LISTS = (
    f'A list of shipments in CSV or Parquet may have {MAX_LIST_ROWS:,} rows, with the extra: pip install ".[parquet]"'
)


def too_many_cells(source: str) -> InputError:
    """The refusal of more than `MAX_CELLS`."""
    return InputError(f"{source}: more than the limit of {MAX_CELLS:,} values; give a smaller instance. {LONG_LISTS}")
