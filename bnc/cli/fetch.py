"""`bnc fetch`: download a public benchmark."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from bnc.cli.exit_status import ExitStatus
from bnc.cli.notices import tell
from bnc.errors import InputError
from bnc.io.benchmarks import BENCHMARKS, benchmark_named
from bnc.io.endings import require_ending
from bnc.io.locating import fetch


def add_arguments(parser: ArgumentParser) -> None:
    """Declares the command's flags."""
    parser.add_argument("name", metavar="NAME", help=f"one of: {', '.join(BENCHMARKS)}")
    parser.add_argument("--output", metavar="PATH", help="where to write it (NAME.txt for AP, else NAME.json)")
    parser.add_argument("--force", action="store_true", help="replace a different file of that name")


def run(arguments: Namespace) -> ExitStatus:
    """Carries the command out, and returns its exit status."""
    if (benchmark := benchmark_named(arguments.name)) is None:
        raise InputError(f"no benchmark {arguments.name!r}; choose from {', '.join(BENCHMARKS)}")
    path = Path(arguments.output or benchmark.file_name)
    require_ending(path, "json", "text")
    fetch(benchmark, path, tell, arguments.force)
    print(path)
    return ExitStatus.OK
