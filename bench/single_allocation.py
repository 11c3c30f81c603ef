"""Single allocation beside SCIP, HiGHS and published results: python -m bench.single_allocation LINES.jsonl FOLDER

Each line has the `args` of a solve, with paths that start at FOLDER, the name of its `problem`, the published
`objective`, and perhaps `their_seconds`.
"""

import argparse
import json
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from bench.process import instance_of, markdown_header, markdown_row, measure
from bench.speed import describe

_OUR_LIMIT = 300
_RIVALS = ("SCIP", "HiGHS")


def _flag(arguments: list[str], name: str) -> str | None:
    return arguments[arguments.index(name) + 1] if name in arguments else None


def _title(line: dict[str, Any]) -> str:
    """Such as "CSAHLP, ap50, FcostT, CapL"."""
    arguments = line["args"].split()
    parts = [line["problem"], Path(arguments[0]).stem]
    parts += [Path(argument).stem for argument in arguments[1:] if "/" in argument]
    if hubs := _flag(arguments, "--hubs"):
        parts.append(f"{hubs} hubs")
    return ", ".join(parts)


def _is_published_value(objective: float, line: dict[str, Any]) -> bool:
    """The tables give two decimals, and "optimal" is within a gap of 1e-6."""
    return bool(abs(objective - line["objective"]) <= 0.006 + 2e-6 * line["objective"])


def _run_rival(rival: str, line: dict[str, Any], folder: Path, most_nodes: int, limit: float) -> str:
    """The rival's cell of the table, which is empty if the instance is too large for it."""
    # Only a worker imports this and builds the model: a child's peak memory is reported as at least its parent's.
    from bench.flow_formulation import flow_problem, solve_with_highs, solve_with_scip

    instance = instance_of(line["args"], folder)
    if instance.n > most_nodes:
        return ""
    hubs = _flag(line["args"].split(), "--hubs")
    solver = solve_with_scip if rival == "SCIP" else solve_with_highs
    outcome = solver(flow_problem(instance, int(hubs) if hubs else None), limit)
    if not outcome.optimal:
        return f"{outcome.seconds:.0f}, gap {outcome.gap:.1%}"
    return f"{outcome.seconds:.2f}" + ("" if _is_published_value(outcome.objective, line) else ", another value")


def _rivals(line: dict[str, Any], folder: Path, most_nodes: int, limit: float) -> list[str]:
    """Each uses one core, so the two run side by side."""
    with ProcessPoolExecutor(len(_RIVALS)) as pool:
        running = [pool.submit(_run_rival, rival, line, folder, most_nodes, limit) for rival in _RIVALS]
        return [each.result() for each in running]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lines", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rivals-up-to", type=int, default=50, metavar="NODES", help="for SCIP and HiGHS (50)")
    parser.add_argument("--rival-limit", type=float, default=60, metavar="SECONDS", help="(60)")
    arguments = parser.parse_args()
    all_agree = True
    print(markdown_header("case", "objective", "MB", "seconds", *_RIVALS, "published seconds"))
    for line in map(json.loads, arguments.lines.read_text(encoding="utf-8").splitlines()):
        run = measure(line["args"].split(), _OUR_LIMIT, arguments.folder)
        objective = run.solution["objective"]
        agrees = run.optimal and _is_published_value(objective, line)
        all_agree &= agrees
        shown = f"{objective:.2f}" + ("" if agrees else f" (published: {line['objective']})")
        rivals = _rivals(line, arguments.folder, arguments.rivals_up_to, arguments.rival_limit)
        cells = [shown, f"{run.megabytes:.0f}", describe(run), *rivals, line.get("their_seconds", "")]
        print(markdown_row(_title(line), *cells), flush=True)
    return 0 if all_agree else 1


if __name__ == "__main__":
    raise SystemExit(main())
