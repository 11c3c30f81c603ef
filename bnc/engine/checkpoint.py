"""Checkpoint files: versioned JSON with a checksum, written atomically."""

import hashlib
import json
import math
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any

from bnc.atomic import StrPath, require_path, require_writable, write_text
from bnc.engine.events import Progress
from bnc.errors import InputError

FORMAT = "bnc-checkpoint"
VERSION = 4
Content = Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class Checkpoints:
    """Where to `save` the search, every `interval` seconds and whenever it ends, and where to `resume` from."""

    save: StrPath | None = None
    resume: StrPath | None = None
    interval: float = 5.0

    def __post_init__(self) -> None:
        if self.resume is not None:
            require_path(self.resume)
        if not isinstance(self.interval, Real) or not self.interval >= 0:
            raise InputError(f"the checkpoint interval must be 0 seconds or more, not {self.interval}")
        if self.save is not None:
            require_writable(self.save)


class Saver:
    """An observer that saves at intervals, stretched so that saving takes at most a tenth of the time."""

    def __init__(self, checkpoints: Checkpoints, content: Callable[[], Content], version: int = 1) -> None:
        """`version` is the lowest whose readers understand the content."""
        self._checkpoints = checkpoints
        self._content = content
        self._version = version
        self._due = 0.0

    def __call__(self, _: Progress) -> None:
        if self._checkpoints.save is not None and (started := time.perf_counter()) >= self._due:
            # A full disk must not end the search. The last save reports it.
            with suppress(InputError):
                self.save()
            self._due = started + max(self._checkpoints.interval, 10 * (time.perf_counter() - started))

    def save(self) -> None:
        """Writes the checkpoint now, if one was asked for."""
        if self._checkpoints.save is not None:
            content = self._content()
            document = {"format": FORMAT, "version": self._version, "sha256": _checksum(content), "content": content}
            write_text(self._checkpoints.save, json.dumps(document, separators=(",", ":")) + "\n")


@contextmanager
def reading_checkpoint(path: StrPath) -> Iterator[Content]:
    """Yields the content. Whatever fails while the block takes it apart is reported as damage."""
    try:
        document = json.loads(Path(path).read_bytes())
        if document["format"] != FORMAT:
            raise InputError(f"{path}: not a checkpoint; give a file that was saved as one")
        if document["version"] > VERSION:
            raise InputError(f"{path}: format version {document['version']} is newer than this bnc reads; upgrade bnc")
        if _checksum(document["content"]) != document["sha256"]:
            raise ValueError
        yield document["content"]
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}); give a checkpoint file") from None
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, RecursionError):
        raise InputError(f"{path}: damaged, or not a checkpoint; use another copy, or solve without resuming") from None


def stored_number(value: float) -> float | str:
    """JSON has no infinity. `float` reads the text back."""
    return float(value) if math.isfinite(value) else str(value)


def _checksum(content: Content) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, allow_nan=False).encode()).hexdigest()
