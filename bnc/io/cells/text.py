"""From a file to clean text, however it was saved."""

import codecs
import re
from pathlib import Path

from bnc.atomic import StrPath
from bnc.errors import InputError
from bnc.io.cells.limits import LONG_LISTS, MAX_FILE_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: StrPath) -> bytes:
    """The file as it is on the disk."""
    try:
        with Path(path).open("rb") as file:
            # A pipe has no size to ask for, so the read is bounded as well.
            size = Path(path).stat().st_size
            content = b"" if size > MAX_FILE_BYTES else file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; check the name and the folder") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"{path}: cannot read it ({reason}); give a readable file") from None
    if max(size, len(content)) > MAX_FILE_BYTES:
        raise InputError(
            f"{path}: larger than the limit of {MAX_FILE_BYTES >> 20} MB; give a smaller instance. {LONG_LISTS}"
        )
    return content


def decode(content: bytes, source: str, notices: list[str], encoding: str | None = None) -> str:
    """Text with Unix line ends, without byte-order marks or a DOS end-of-file byte."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(content)
    if encoding and encoding.startswith("utf-16") and len(content) % 2:
        content = content.removesuffix(b"\x1a")
    text = decoded(content, source, notices, encoding)
    if "\r" in text:
        # Converting a DOS file to DOS again doubles the carriage return.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        text = re.sub("[\ufeff\u200b]", "", re.sub("[\x85\u2028\u2029]", "\n", text))
    text = text.rstrip("\x1a\x00\n ")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(f"{source}, line {line}: binary data; give a text, CSV, xlsx or JSON file")
    if not text or text.isspace():
        raise InputError(f"{source}: the file is empty; give one with data in it")
    return text


def decoded(content: bytes, source: str, notices: list[str], encoding: str | None = None) -> str:
    """In this encoding or else as UTF-8, and failing that as Windows-1252."""
    try:
        return content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"--encoding {encoding}: unknown; give a name such as utf-8, cp1252 or cp1254") from None
    except UnicodeError as error:
        if encoding:
            place = f", byte {error.start}" if isinstance(error, UnicodeDecodeError) else ""
            raise InputError(f"{source}{place}: not valid {encoding}; save the file again as UTF-8") from None
        notice = f"{source} is not UTF-8: read as Windows-1252. If names look wrong, give --encoding."
        if notice not in notices:
            notices.append(notice)
        return content.decode("cp1252", "backslashreplace")


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:200]
    for name, zeros, others in (
        ("utf-16-le", start[1::2], start[::2]),
        ("utf-16-be", start[::2], start[1::2]),
    ):
        if zeros.count(0) > len(zeros) / 2 and not others.count(0):
            return name
    return None
