"""Instances that are given by name: bundled ones, and public benchmarks."""

import os
from collections.abc import Callable
from pathlib import Path

from bnc.atomic import StrPath, require_writable, write_text
from bnc.errors import InputError
from bnc.io.benchmarks import Benchmark, benchmark_named
from bnc.io.bundled import bundled_instance

Tell = Callable[[str], None]


def locate(file: StrPath, tell: Tell) -> StrPath:
    """A bare name that is no file here may be a bundled instance's or a public benchmark's."""
    if os.path.lexists(file):
        return file
    if bundled := bundled_instance(str(file)):
        tell(f"There is no {file} here: using the bundled instance of that name.")
        return bundled
    if (benchmark := benchmark_named(str(file))) is None:
        return file
    path = Path(file if str(file).endswith(".json") else benchmark.file_name)
    if path.exists():
        tell(f"There is no {file} here: using {path}.")
    else:
        tell(f"There is no {file} here: fetching the public benchmark {benchmark.name}.")
        fetch(benchmark, path, tell)
    return path


def fetch(benchmark: Benchmark, path: Path, tell: Tell, force: bool = False) -> None:
    """Downloads a benchmark to `path`. Another file of that name is replaced only with `force`."""
    from bnc.io.fetching import ready_text

    require_writable(path)
    text = ready_text(benchmark, as_json=path.suffix.lower() == ".json")
    if path.exists() and not force and path.read_bytes() != text.encode():
        raise InputError(f"{path}: a different file has this name; choose another with --output, or give --force")
    write_text(path, text)
    tell(f"Wrote {path}, with {benchmark.conventions}. Please credit: {benchmark.credit}.")
