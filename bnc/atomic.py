"""Writing files so that a reader finds the old content or the new, never a part."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bnc.errors import InputError

StrPath = str | os.PathLike[str]


def require_path(path: object) -> None:
    """Refuses what cannot be the name of a file."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a file's name is needed here, not a value of the type {type(path).__name__}")


def require_writable(path: StrPath) -> None:
    """Refuses a destination before any work is spent on what goes there."""
    require_path(path)
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{path}: this is a folder; give a file name")
    if target.exists() and not target.is_file():
        raise InputError(f"{path}: this is not an ordinary file; give a file name")
    if not target.parent.is_dir():
        raise InputError(f"{path}: the folder {target.parent} does not exist; create it first")
    if not os.access(target.parent, os.W_OK):
        raise InputError(f"{path}: no permission to write in {target.parent}; choose another folder")


@contextmanager
def replacing(path: StrPath) -> Iterator[Path]:
    """Yields a scratch file with the same suffix, which replaces `path` if the block succeeds."""
    require_writable(path)
    target = Path(path).resolve()
    scratch = target.with_name(f".{target.stem[:80]}-{os.urandom(4).hex()}{Path(path).suffix}")
    try:
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        if target.exists():
            scratch.chmod(target.stat().st_mode)
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot write it ({error.strerror}); choose another place") from None
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: StrPath, text: str, encoding: str = "utf-8") -> None:
    """Writes the whole text, or leaves the file as it was."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding=encoding, newline="")
