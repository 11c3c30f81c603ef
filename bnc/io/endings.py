"""A file's ending decides its format, or is refused."""

from pathlib import Path

from bnc.atomic import StrPath
from bnc.errors import InputError

_ENDINGS = {
    "json": (".json",),
    "geojson": (".geojson", ".json"),
    "csv": (".csv",),
    "xlsx": (".xlsx",),
    "html": (".html", ".htm"),
    "text": (".txt",),
}
_OTHERS = (
    ".xls",
    ".xlsm",
    ".ods",
    ".tsv",
    ".pdf",
    ".png",
    ".svg",
    ".jpg",
    ".docx",
    ".xml",
    ".parquet",
    ".shp",
    ".gpkg",
)
_KNOWN = {*_OTHERS, *(ending for kind in _ENDINGS if kind != "text" for ending in _ENDINGS[kind])}


def ending_of(path: StrPath) -> str:
    return Path(path).suffix.lower()


def require_ending(path: StrPath | None, *kinds: str) -> None:
    """An ending that says nothing, such as .out, passes."""
    allowed = [ending for kind in kinds for ending in _ENDINGS[kind]]
    if path is not None and ending_of(path) in _KNOWN.difference(allowed):
        raise InputError(f"{path}: this cannot be written as {ending_of(path)}; end the name in {' or '.join(allowed)}")
