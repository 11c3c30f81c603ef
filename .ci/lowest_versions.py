"""Prints every run-time requirement pinned to the lowest version that pyproject.toml allows."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = [listed for name, listed in project["optional-dependencies"].items() if name not in ("all", "test", "dev")]
for requirement in (each for listed in [project["dependencies"], *extras] for each in listed):
    # An extra may include another, whose requirements are listed in their own right.
    if not requirement.startswith("bnc["):
        print(re.sub(r">=([\d.]+).*", r"==\1", requirement))
