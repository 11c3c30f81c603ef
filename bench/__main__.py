"""Every engine and formulation side by side, on one thread each: python -m bench [DATA]

Without DATA, the folder of public instances, it runs a quick comparison on the bundled ones.
"""

import argparse
import json
import math
from dataclasses import asdict
from importlib.util import find_spec
from pathlib import Path
from statistics import geometric_mean

from bench.cases import COMPARISON, QUICK, Case
from bench.process import ROOT, Measurement, markdown_header, markdown_row, measure
from bnc.atomic import write_text

OURS = "tree"
METHODS = {
    OURS: "",
    "tree, python-mip LP": "--lp mip",
    "SCIP, our cuts": "--engine scip",
    "CBC, our cuts": "--engine cbc",
    "tree, paper": "--formulation paper",
    "SCIP, paper": "--formulation paper --engine scip",
    "CBC, paper": "--formulation paper --engine cbc",
    "tree, paper strengthened": "--formulation paper --strengthen",
    "SCIP, paper strengthened": "--formulation paper --strengthen --engine scip",
    "CBC, paper strengthened": "--formulation paper --strengthen --engine cbc",
}
Runs = dict[str, Measurement]


def run_case(case: Case, folder: Path, limit: float) -> Runs:
    """Solves one case with the methods that are compared."""
    runs: Runs = {}
    for method, flags in METHODS.items():
        if ("paper" in flags and not case.four_index) or ("scip" in flags and not find_spec("pyscipopt")):
            continue
        if "strengthen" in flags and "backup" in case.arguments:
            # The paper's backup model has the strengthening rows already, so one run stands for both.
            runs[method] = runs[method.removesuffix(" strengthened")]
            continue
        run = runs[method] = measure(f"{case.arguments} {flags} --threads 1".split(), limit, folder)
        solution = run.solution
        ours = runs[OURS]
        status = solution["status"] + (
            f", gap {solution['gap']:.1%}" if not run.optimal and solution.get("gap") else ""
        )
        # python-mip does not report CBC's nodes.
        nodes = "" if "cbc" in flags else solution.get("stats", {}).get("nodes", "")
        ratio = f"{'' if run.optimal else '> '}{run.solving / ours.solving:.1f}" if "stats" in solution else ""
        figures = f"{run.solving:.2f}", f"{run.seconds:.2f}", nodes, f"{run.megabytes:.0f}", ratio
        print(
            markdown_row(case.name, method, status, agreement(run, ours), *figures, solution.get("reason") or ""),
            flush=True,
        )
    return runs


def agreement(run: Measurement, ours: Measurement) -> str:
    """An unfinished run agrees if its bound and its network enclose our optimum."""
    if not ours.optimal or run.solution.get("objective") is None:
        return ""
    optimum = ours.solution["objective"]
    objective = run.solution["objective"]
    low = objective if run.optimal else run.solution["bound"]
    return "yes" if low <= optimum * (1 + 1e-5) and objective >= optimum * (1 - 1e-5) else "NO"


def print_summary(groups: dict[str, list[Runs]]) -> None:
    """Prints the table of ratios between the methods."""
    print(
        "\nSolving time over our tree's, as a geometric mean; > where a run did not finish, with the number that did.\n"
    )
    print(markdown_header("method", *groups))
    print(
        markdown_row(
            "tree, seconds",
            *(f"{geometric_mean(runs[OURS].solving for runs in group):.2f}" for group in groups.values()),
        )
    )
    for method in list(METHODS)[1:]:
        cells = []
        for group in groups.values():
            pairs = [
                (runs[method], runs[OURS]) for runs in group if method in runs and "stats" in runs[method].solution
            ]
            solved = sum(run.optimal for run, _ in pairs)
            ratio = f"{geometric_mean(run.solving / ours.solving for run, ours in pairs):.1f}" if pairs else ""
            cells.append(ratio if solved == len(group) or not pairs else f"> {ratio} ({solved} of {len(group)})")
        print(markdown_row(method, *cells))


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", help="the folder of public instances")
    parser.add_argument("--quick", action="store_true", help="the bundled instances, even with DATA")
    parser.add_argument("--group", action="append", choices=COMPARISON, help="with DATA; may be repeated (all)")
    parser.add_argument("--time-limit", type=float, metavar="S", help="for each run (quick: 3; else each case's own)")
    parser.add_argument("--output", type=Path, default=Path("results"), metavar="FOLDER", help="(results)")
    arguments = parser.parse_args()
    quick = arguments.quick or arguments.data is None
    folder, cases = (ROOT / "instances", QUICK) if quick else (arguments.data, COMPARISON)
    arguments.output.mkdir(parents=True, exist_ok=True)

    print(
        markdown_header(
            "instance", "method", "status", "agrees", "solving s", "process s", "nodes", "MB", "ratio", "remark"
        )
    )
    groups = {
        name: [run_case(case, folder, arguments.time_limit or case.limit) for case in group]
        for name, group in cases.items()
        if quick or name in (arguments.group or cases)
    }
    print_summary(groups)
    print()
    # Imported late: a child's peak memory is reported as at least its parent's.
    from bench.cut_trees import print_cut_trees

    print_cut_trees((25, 50) if quick else (25, 50, 100, 200))

    everything = [runs for group in groups.values() for runs in group]
    write_text(
        arguments.output / "comparison.json",
        json.dumps({"format": "bnc-bench", "version": 1, "groups": groups}, default=asdict),
    )
    # The profile covers the cases that every engine was given in both formulations.
    if find_spec("matplotlib") and (shared := [runs for runs in everything if "tree, paper" in runs]):
        from bench.profile_plot import plot_profile

        seconds = {
            method: [runs[method].solving if runs[method].optimal else math.inf for runs in shared]
            for method in shared[0]
        }
        plot_profile(seconds, arguments.output / "profile.png")
    return int(any(agreement(run, runs[OURS]) == "NO" for runs in everything for run in runs.values()))


if __name__ == "__main__":
    raise SystemExit(main())
