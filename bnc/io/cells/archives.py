"""Compressed files: gzip and zip. The size limit applies to what comes out of them."""

import io
import re
from collections.abc import Callable

from bnc.errors import InputError
from bnc.io.cells.limits import MAX_FILE_BYTES

_GZIP = b"\x1f\x8b"
_ZIP = b"PK\x03\x04"
_XLS = b"\xd0\xcf\x11\xe0"
# Only workbooks have one of these at the top of their archive.
_WORKBOOK_PARTS = ("[Content_Types].xml", "_rels/.rels", "mimetype", "content.xml", "xl/workbook.xml")
_DATA_ENDINGS = (".csv", ".tsv", ".txt", ".dat", ".json", ".geojson", ".tntp", ".xlsx", ".xls", ".ods")


def is_workbook(content: bytes) -> bool:
    """For content that `unpacked` has returned."""
    return content.startswith((_ZIP, _XLS))


def unpacked(content: bytes, source: str) -> dict[str, bytes]:
    """The data files in it, by name. What is not compressed is one file without a name."""
    if not content.startswith((_GZIP, _ZIP)):
        return {"": content}
    import gzip
    import zipfile
    import zlib

    try:
        if content.startswith(_GZIP):
            return {"": _within_limit(gzip.GzipFile(fileobj=io.BytesIO(content)).read, MAX_FILE_BYTES, source)}
        archive = zipfile.ZipFile(io.BytesIO(content))
        if set(_WORKBOOK_PARTS).intersection(archive.namelist()):
            return {"": content}
        files: dict[str, bytes] = {}
        room = MAX_FILE_BYTES
        for name in _data_files(archive.namelist(), source):
            files[name] = _within_limit(archive.open(name).read, room, source)
            room -= len(files[name])
        return files
    except (OSError, EOFError, RuntimeError, zlib.error, zipfile.BadZipFile, UnicodeError) as error:
        raise InputError(
            f"{source}: not a readable workbook or compressed file ({error}); get the whole file, "
            "and save it again without a password"
        ) from None


def _data_files(names: list[str], source: str) -> list[str]:
    """Without folders, a system's hidden files and, beside data, read-me files."""
    files = [name for name in names if not name.endswith("/") and not re.search(r"(^|/)(\.|__MACOSX)", name)]
    data = [name for name in files if name.lower().endswith(_DATA_ENDINGS) and not re.search("(?i)readme|licen", name)]
    if not data and len(files) != 1:
        raise InputError(f"{source}: no table or workbook in this archive; unpack it, and give the file with the data")
    return data or files


def _within_limit(read: Callable[[int], bytes], room: int, source: str) -> bytes:
    content = read(room + 1)
    if len(content) > room:
        raise InputError(f"{source}: unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MB; give a smaller one")
    return content
