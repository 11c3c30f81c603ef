"""bnc fetch"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from bnc.atomic import require_writable, write_text
from bnc.cli.exit_status import ExitStatus
from bnc.cli.notices import tell
from bnc.errors import InputError
from bnc.io.benchmarks import BENCHMARKS, Benchmark


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help=f"one of: {', '.join(BENCHMARKS)}")
    parser.add_argument("--output", metavar="PATH", help="where to write it (NAME.txt for AP, else NAME.json)")
    parser.add_argument("--force", action="store_true", help="replace a different file of that name")


def run(arguments: Namespace) -> ExitStatus:
    if (benchmark := benchmark_named(arguments.name)) is None:
        raise InputError(f"no benchmark {arguments.name!r}; choose from {', '.join(BENCHMARKS)}")
    path = Path(arguments.output or benchmark.file_name)
    fetch(benchmark, path, arguments.force)
    print(path)
    return ExitStatus.OK


def benchmark_named(name: str) -> Benchmark | None:
    return BENCHMARKS.get(name.lower().removesuffix(".txt").removesuffix(".json"))


def fetch(benchmark: Benchmark, path: Path, force: bool = False) -> None:
    from bnc.io.fetching import ready_text

    require_writable(path)
    text = ready_text(benchmark, as_json=path.suffix.lower() == ".json")
    if path.exists() and not force and path.read_bytes() != text.encode():
        raise InputError(f"{path}: a different file has this name; choose another with --output, or give --force")
    write_text(path, text)
    tell([f"Wrote {path}, with {benchmark.conventions}. Please credit: {benchmark.credit}."])
