"""Unpacks gzip and zip files. The size limit applies to what comes out of them."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections import Counter
from copy import copy
from pathlib import PurePosixPath

from bnc.errors import InputError
from bnc.io.cells.limits import MAX_FILE_BYTES
from bnc.listing import first_few

# Only workbooks have one of these at the top of their archive.
_WORKBOOK_PARTS = ("[Content_Types].xml", "_rels/.rels", "mimetype", "content.xml", "xl/workbook.xml")
_DATA_ENDINGS = (".csv", ".tsv", ".txt", ".dat", ".json", ".geojson", ".tntp", ".xlsx", ".xls", ".ods", ".parquet")
_PROSE = re.compile(r"(?i)(.*read_?me.*|(.*[-_ ])?licen[cs]es?([-_ .].*)?)\.txt")
# zipfile unpacks the other methods without any limit.
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
DAMAGE = (OSError, EOFError, RuntimeError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


def unpacked_files(content: bytes, source: str, notices: list[str]) -> dict[str, bytes]:
    """As `archives.unpacked`."""
    try:
        if not content.startswith(b"PK"):
            return {"": _gunzipped(content, MAX_FILE_BYTES, source)}
        archive = zipfile.ZipFile(io.BytesIO(content))
        if set(_WORKBOOK_PARTS).intersection(archive.namelist()):
            _require_usual_packing(archive, source)
            return {"": content}
        files: dict[str, bytes] = {}
        for name in data_files(archive.namelist(), source, notices):
            room = MAX_FILE_BYTES - sum(map(len, files.values()))
            member = _member(archive, archive.getinfo(name), room, source)
            if name.lower().endswith(".gz"):
                member = _gunzipped(member, room, source)
            if member.startswith(b"PK\x03\x04"):
                _require_usual_packing(zipfile.ZipFile(io.BytesIO(member)), source)
            files[name] = member
        return files
    except InputError:
        raise
    except DAMAGE as error:
        raise InputError(
            f"{source}: not a readable workbook or compressed file ({error}); get the whole file, "
            "and save it again without a password"
        ) from None


def _require_usual_packing(workbook: zipfile.ZipFile, source: str) -> None:
    if any(part.compress_type not in _BOUNDED_METHODS for part in workbook.infolist()):
        raise InputError(f"{source}: this workbook is packed in a way that spreadsheets do not use; save it again")


def data_files(names: list[str], source: str, notices: list[str]) -> list[str]:
    """Folders and a system's hidden files do not count. Whatever else is left out is named."""
    files = [name for name in names if not name.endswith("/") and not _is_hidden(name)]
    if repeated := [name for name, count in Counter(files).items() if count > 1]:
        raise InputError(f"{source}: it holds two files called {repeated[0]}; pack it again with one")
    data = [name for name in files if _is_data(PurePosixPath(name).name)]
    if not data and len(files) != 1:
        raise InputError(f"{source}: no table or workbook in this archive; unpack it, and give the file with the data")
    if data and (others := [name for name in files if name not in data]):
        notices.append(f"{source}: not read, since their names are not those of tables: {first_few(others, 8)}.")
    return data or files


def _is_hidden(path: str) -> bool:
    return any(part == "__MACOSX" or (part.startswith(".") and part != "..") for part in PurePosixPath(path).parts)


def _is_data(name: str) -> bool:
    return name.lower().removesuffix(".gz").endswith(_DATA_ENDINGS) and not _PROSE.fullmatch(name)


def _member(archive: zipfile.ZipFile, info: zipfile.ZipInfo, room: int, source: str) -> bytes:
    """No more is unpacked than the archive states, and the checksum shows whether that was all."""
    _require_room(info.file_size, room, source)
    if info.compress_type not in (zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA):
        return archive.open(info).read(info.file_size)
    as_stored = copy(info)
    as_stored.compress_type = zipfile.ZIP_STORED
    as_stored.file_size = info.compress_size
    del as_stored.CRC
    packed = archive.open(as_stored).read()
    if info.compress_type == zipfile.ZIP_BZIP2:
        content = bz2.BZ2Decompressor().decompress(packed, info.file_size)
    else:
        # Four bytes of zip's own precede LZMA's five of properties, and the length that follows those is left out.
        stream = packed[4:9] + b"\xff" * 8 + packed[9:]
        content = lzma.LZMADecompressor(lzma.FORMAT_ALONE, memlimit=2**30).decompress(stream, info.file_size)
    if zlib.crc32(content) != info.CRC:
        raise zipfile.BadZipFile(f"{info.filename} is damaged")
    return content


def _gunzipped(packed: bytes, room: int, source: str) -> bytes:
    content = gzip.GzipFile(fileobj=io.BytesIO(packed)).read(room + 1)
    _require_room(len(content), room, source)
    return content


def _require_room(size: int, room: int, source: str) -> None:
    if size > room:
        raise InputError(f"{source}: unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MB; give a smaller one")
