"""Versioned JSON documents."""

import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from bnc.errors import InputError
from bnc.io.cells.limits import MAX_CELLS, MAX_JSON_DEPTH

_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def parse_json(text: str, source: str) -> dict[str, Any]:
    """A JSON object within the size limits, in which no key repeats."""
    _refuse_oversized(text, source)

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if key in found:
                raise InputError(f'{source}: "{key}" appears twice; keep one')
            found[key] = value
        return found

    try:
        document = json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}, line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}); "
            "mend it, or get the whole file if it was cut short"
        ) from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError(f"{source}: a number or nesting in it is too large to read; mend the file") from None
    if not isinstance(document, dict):
        raise InputError(f"{source}: expected a JSON object, in braces")
    return document


def require_format(document: Mapping[str, Any], source: str, name: str, newest: int) -> None:
    """A document typed by hand may leave out both fields; it is then read as version 1."""
    if document.get("format", name) != name:
        raise InputError(f'{source}: its "format" is {document["format"]!r}; give a {name} file here')
    version = document.get("version", 1)
    if type(version) not in (int, float) or not version >= 1 or version % 1:
        raise InputError(f'{source}: "version" is {version!r}; give a whole number such as {newest}')
    if version > newest:
        raise InputError(f"{source}: format version {version} is newer than this bnc reads ({newest}); upgrade bnc")


def to_json(document: Mapping[str, Any]) -> str:
    """One line for each top-level field."""
    fields = (f"  {json.dumps(key)}: {json.dumps(value, allow_nan=False)}" for key, value in document.items())
    return "{\n" + ",\n".join(fields) + "\n}\n"


def _refuse_oversized(text: str, source: str) -> None:
    if text.count(",") > MAX_CELLS:
        raise InputError(f"{source}: more than the limit of {MAX_CELLS:,} values; give a smaller instance")
    unescaped = re.sub(rb"\\.", b"", text.encode("utf-8", "replace"))
    brackets = np.frombuffer(b"".join(unescaped.split(b'"')[::2]).translate(None, _NOT_BRACKETS), np.uint8)
    steps = np.where((brackets == ord("[")) | (brackets == ord("{")), np.int8(1), np.int8(-1))
    # An 8-bit sum passes the limit long before it can wrap.
    if (np.cumsum(steps, dtype=np.int8) > MAX_JSON_DEPTH).any():
        raise InputError(f"{source}: nested deeper than the limit of {MAX_JSON_DEPTH} levels; give a bnc file")
