"""Text into a grid: finds the delimiter and splits the lines."""

import csv
import io
import re
from collections.abc import Iterator

import numpy as np

from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.limits import MAX_CELLS, too_many_cells
from bnc.io.cells.numbers import is_number

_SAMPLE_LINES = 200
_QUOTED = re.compile(r'"[^"\n]*"')
_DECLARED = re.compile(r'"?sep=([^\w"\n])"?[^\w\n]*(?=\n)', re.IGNORECASE)
# A no-break space separates thousands; anywhere else it is an ordinary space.
_GROUPED_BY_SPACE = re.compile(r"(?<![\d.,])[1-9]\d{0,2}(?:[\u00a0\u2009\u202f]\d{3})+(?!\d)")


def split_text(text: str, source: str) -> Grid:
    """Finds the delimiter, unless the file declares one, and splits every line by it."""
    if declared := _DECLARED.match(text):
        delimiter = declared[1]
        text = text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    refuse_too_many_cells(text, source, delimiter)
    if delimiter == " ":
        # The semicolon that ends an AMPL table.
        text = text.removesuffix(";")
        if not text.isascii():
            text = _GROUPED_BY_SPACE.sub(lambda grouped: "'".join(grouped[0].split()), text)
    rows: list[list[Cell]] = []
    numbers = []
    last_widths = (0, 0)
    for number, cells in _records(text, source, delimiter):
        width = len(cells)
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(cells)  # type: ignore[arg-type]
            numbers.append(number)
            last_widths = last_widths[1], width
    if not rows:
        raise InputError(f"{source}: every cell is empty; give a file with data in it")
    return Grid(source, rows, numbers, delimiter, ends_short=last_widths[1] < last_widths[0])


def _records(text: str, source: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == " ":
        for number, line in enumerate(text.split("\n"), 1):
            quoted = '"' in line and [cell.strip('"').strip() for cell in re.findall(r'"[^"]*"|\S+', line)]
            yield number, quoted or line.split()
        return
    padded = not text.isascii() or any(space in text for space in ' \t"' if space != delimiter)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, [cell.strip().replace("\n", " ") for cell in cells] if padded else cells
    except csv.Error as error:
        raise InputError(f"{source}, line {reader.line_num}: {error}; look for an unclosed quote") from None


def _delimiter(text: str) -> str:
    lines = [line[:2000] for line in text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]]
    lines = [_QUOTED.sub('""', line).strip(" ") for line in lines if line.strip() and line[0] != "#"]
    for delimiter in ";\t|":
        if 3 * sum(delimiter in line for line in lines) > len(lines) and not _commas_outnumber(lines, delimiter):
            return delimiter
    return "," if _commas_separate(lines) else " "


def _commas_outnumber(lines: list[str], delimiter: str) -> bool:
    """Whether the tabs merely pad the cells of a comma-separated file."""
    return delimiter == "\t" and 2 * sum(bool(re.search(",\t|\t,", line)) for line in lines) > len(lines)


def _commas_separate(lines: list[str]) -> bool:
    """As opposed to standing inside numbers, as in 1,5 or 1,500."""
    with_comma = [line for line in lines if "," in line]
    separating = [line for line in with_comma if any(map(_holds_separator, line.split()))]
    if 3 * len(separating) > len(lines):
        return True
    if not with_comma or any(len(line.split()) > 1 for line in with_comma if line not in separating):
        return False
    # Every line could be one number. A header with as many commas, or a first column that counts, says not.
    first = [line.split(",")[0] for line in with_comma if line not in separating]
    counting = len(first) > 2 and any(first == [str(start + i) for i in range(len(first))] for start in (0, 1))
    headed = bool(separating) and len({line.count(",") for line in [separating[-1], *with_comma[-3:]]}) == 1
    return counting or (headed and len(with_comma) >= len(lines) - 3) or len(lines) == 1


def _holds_separator(word: str) -> bool:
    return "," in word and (word.endswith(",") or word.startswith(",") or not is_number(word))


def refuse_too_many_cells(text: str, source: str, delimiter: str) -> None:
    """Counts them without splitting, which would take the memory that the limit is to protect."""
    if len(text) <= MAX_CELLS:
        return
    if delimiter == " ":
        blank = np.frombuffer(text.encode("ascii", "replace"), np.uint8) <= ord(" ")
        cells = max(int(np.count_nonzero(blank[:-1] > blank[1:])), text.count("\n"))
    else:
        cells = text.count(delimiter) + text.count("\n")
    if cells > MAX_CELLS:
        raise too_many_cells(source)
