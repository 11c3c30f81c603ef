"""Runs `bnc` as a user does, and measures the whole process."""

import argparse
import compileall
import io
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import chdir, redirect_stderr
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from bnc import Instance
from bnc.cli import common

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Measurement:
    """One run's time and peak memory, with the solution that it printed."""

    seconds: float
    megabytes: float
    solution: dict[str, Any]
    """Without a solution, a status of "failed" and the last line of standard error."""

    @property
    def solving(self) -> float:
        """Seconds from the loaded instance to the checked answer, less another engine's start-up."""
        stats = self.solution.get("stats")
        return float(stats["seconds"] - stats.get("startup_seconds", 0)) if stats else self.seconds

    @property
    def optimal(self) -> bool:
        return bool(self.solution["status"] == "optimal")


@cache
def _byte_compile(checkout: Path) -> None:
    """As an install does, so that no run pays for it."""
    for package in ("bnc", "separation"):
        compileall.compile_dir(checkout / package, quiet=1)


def measure(
    arguments: Sequence[str], limit: float, folder: Path, checkout: Path = ROOT, settings: Sequence[str] = ()
) -> Measurement:
    """Solves with the code in `checkout`, under other tuning `settings` if any. Paths are relative to `folder`."""
    command = ["solve", *arguments, "--time-limit", str(limit), "--json", "--quiet"]
    return measure_command(command, limit, folder, checkout, settings)


def measure_command(
    arguments: Sequence[str], limit: float, folder: Path, checkout: Path = ROOT, settings: Sequence[str] = ()
) -> Measurement:
    """Likewise any command that prints JSON. It is killed long after the `limit`."""
    program = ["bench.tuned", ",".join(settings)] if settings else ["bnc"]
    command = [sys.executable, "-P", "-m", *program, *arguments]
    _byte_compile(checkout)
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        started = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=out, stderr=err)
        watchdog = threading.Timer(2 * limit + 60, os.kill, (process.pid, signal.SIGKILL))
        watchdog.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        finally:
            watchdog.cancel()
        seconds = time.perf_counter() - started
        process.returncode = status
        out.seek(0)
        err.seek(0)
        text = out.read()
        complaint = err.read().strip().rpartition("\n")[2]
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Measurement(seconds, megabytes, json.loads(text) if text else {"status": "failed", "reason": complaint})


def instance_of(arguments: str, folder: Path) -> Instance:
    """The instance that `solve` would read for these arguments."""
    parser = argparse.ArgumentParser()
    common.add_instance_arguments(parser)
    with chdir(folder), redirect_stderr(io.StringIO()):
        return common.load_instance(parser.parse_known_args(arguments.split())[0])


def markdown_row(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def markdown_header(*titles: str) -> str:
    return markdown_row(*titles) + "\n|" + "---|" * len(titles)
