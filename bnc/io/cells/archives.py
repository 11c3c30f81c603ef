"""Tells compressed files and workbooks from text. The code that unpacks them is loaded only then."""

_GZIP = b"\x1f\x8b"
_ZIP = b"PK\x03\x04"
_XLS = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """For content that `unpacked` has returned."""
    return content.startswith((_ZIP, _XLS))


def unpacked(content: bytes, source: str, notices: list[str]) -> dict[str, bytes]:
    """The data files in it, by name. What is not compressed is one file without a name."""
    if not content.startswith((_GZIP, _ZIP)):
        return {"": content}
    from bnc.io.cells.unpacking import unpacked_files

    return unpacked_files(content, source, notices)
