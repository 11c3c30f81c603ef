"""The instances that come with the package."""

import os
from pathlib import Path

from bnc.atomic import StrPath

_PACKAGE = Path(__file__).parent.parent


def bundled_instance(name: str) -> Path | None:
    """Wheels carry the folder inside the package; a checkout has it beside the package."""
    folder = _PACKAGE / "instances" if (_PACKAGE / "instances").is_dir() else _PACKAGE.parent / "instances"
    return next((path for path in folder.glob("*.*") if path.name == name and path.suffix != ".md"), None)


def here_or_bundled(file: StrPath) -> StrPath:
    """The file itself if it exists, else the bundled one of that name, if there is one."""
    return file if os.path.lexists(file) else bundled_instance(str(file)) or file
