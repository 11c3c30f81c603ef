"""Whole-process time and memory: python -m bench.speed DATA [GROUP ...] [--baseline COMMIT]"""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from bench.baseline import build_revision
from bench.cases import GROUPS, Case
from bench.process import ROOT, Measurement, markdown_header, markdown_row, measure

_DEFAULT_GROUPS = ("lambda", "links", "backup", "many-hubs", "large", "dense", "open", "unseen", "thousand")
_REPEATED_BELOW_SECONDS = 3


def measure_case(
    case: Case, folder: Path, checkouts: list[Path], repeats: int, settings: Sequence[str] = ()
) -> list[Measurement]:
    """The median run of each checkout. They take turns, so that a slow spell of the machine hits all alike."""
    runs: list[list[Measurement]] = [[] for _ in checkouts]
    for _ in range(repeats):
        for earlier, checkout in zip(runs, checkouts, strict=True):
            if not earlier or earlier[0].seconds < _REPEATED_BELOW_SECONDS:
                own_settings = settings if checkout == ROOT else ()
                earlier.append(measure(case.arguments.split(), case.limit, folder, checkout, own_settings))
    return [sorted(each, key=lambda run: run.seconds)[len(each) // 2] for each in runs]


def describe(run: Measurement) -> str:
    """Its seconds, and its gap unless it was proven."""
    gap = run.solution.get("gap")
    ending = "" if run.optimal else f", gap {gap:.2%}" if gap is not None else f", {run.solution['status']}"
    return f"{run.seconds:.2f}{ending}"


def generate(case: Case, folder: Path) -> Path:
    """Writes the case's generated instance into `folder`."""
    file = case.arguments.split()[0]
    _, nodes, seed = Path(file).stem.split("-")
    command = [
        sys.executable,
        "-m",
        "bnc",
        "generate",
        "--nodes",
        nodes,
        "--seed",
        seed,
        "--output",
        str(folder / file),
    ]
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public instances")
    parser.add_argument("groups", nargs="*", help=f"some of: {', '.join(GROUPS)} ({', '.join(_DEFAULT_GROUPS)})")
    parser.add_argument("--baseline", metavar="COMMIT", help="measure this commit too, and give the ratios")
    parser.add_argument("--repeats", type=int, default=5, help="for runs of under 3 s (5)")
    parser.add_argument("--set", action="append", default=[], metavar="NAME=X", help="a figure of bnc/models/tuning.py")
    arguments = parser.parse_args()
    if unknown := set(arguments.groups) - GROUPS.keys():
        parser.error(f"no group {unknown.pop()}; choose from {', '.join(GROUPS)}")
    with tempfile.TemporaryDirectory() as scratch:
        checkouts = [ROOT, *([build_revision(arguments.baseline, Path(scratch))] if arguments.baseline else [])]
        print(
            markdown_header(
                "instance", "objective", "nodes", "MB", "seconds", *["baseline", "ratio"] * (len(checkouts) - 1)
            )
        )
        for case in (case for group in arguments.groups or _DEFAULT_GROUPS for case in GROUPS[group]):
            folder = generate(case, Path(scratch)) if case.arguments.startswith("generated-") else arguments.data
            ours, *others = measure_case(case, folder, checkouts, arguments.repeats, arguments.set)
            objective = ours.solution.get("objective") or 0
            nodes = ours.solution.get("stats", {}).get("nodes")
            cells = [case.name, f"{objective:.2f}", nodes, f"{ours.megabytes:.0f}", describe(ours)]
            for other in others:
                ratio = f"{'' if other.optimal else '> '}{other.seconds / ours.seconds:.1f}"
                cells += [describe(other), ratio if ours.optimal else ""]
            print(markdown_row(*cells), flush=True)


if __name__ == "__main__":
    main()
