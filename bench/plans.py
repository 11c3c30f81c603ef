"""Plans with home hubs and failures, and with whole vehicles: python -m bench.plans DATA [--baseline COMMIT]

DATA is the folder of public instances. A baseline is measured on the cases without vehicles.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from bench.baseline import build_revision
from bench.cases import Case
from bench.process import ROOT, Measurement, markdown_header, markdown_row, measure_command

_HOMES = "--normalize-flows --allocation single"
_FAILURES = "--failure 0.02 --hub-failure 0.005"


def _priced(alpha: float, hub: float, link: float) -> str:
    return f"--alpha {alpha} --hub-costs {hub} --link-cost-per-distance {link}"


def _every(step: int, nodes: int) -> str:
    return "--candidates " + ",".join(map(str, range(1, nodes + 1, step)[:30]))


def home_cases(generated: Path) -> list[Case]:
    """`generated` has 1000 places."""
    parcels = "parcels.xlsx --unit-cost 0.001 --link-cost-per-distance 20 --allocation single"
    cases = {
        "parcels, 26": parcels,
        "CAB, 35": f"cab/cab100.txt --nodes 35 {_HOMES} {_priced(0.5, 26, 0.005)}",
        "AP, 40": f"ap/ap40.txt {_HOMES} {_priced(0.3, 0.32, 0.002)}",
        "TR, 81, 27 candidates": f"tr/tr81.json {_HOMES} {_priced(0.5, 24, 0.009)} {_every(3, 81)}",
        "AP, 200, 30 candidates": f"ap/ap200.txt {_HOMES} {_priced(0.5, 0.45, 0.003)} {_every(6, 200)}",
        "CAB, 100": f"cab/cab100.txt {_HOMES} {_priced(0.3, 17, 0.005)}",
        "AP, 200": f"ap/ap200.txt {_HOMES} {_priced(0.3, 0.63, 0.004)}",
    }
    large = f"{generated} {_HOMES} {_priced(0.3, 8, 0.004)} {_every(33, 1000)} {_FAILURES}"
    return [
        *(Case(name, f"{arguments} {_FAILURES}", 20) for name, arguments in cases.items()),
        Case("generated, 1000, 30 candidates", large, 60),
    ]


VEHICLE_CASES = {
    "TR, 81": (f"tr/tr81.json {_HOMES} {_priced(0.5, 15, 0.001)}", "--vehicle 0.004 --link-vehicle 0.02"),
    "AP, 200": (f"ap/ap200.txt {_HOMES} {_priced(0.5, 0.45, 0.001)}", "--vehicle 0.002 --link-vehicle 0.02"),
}
_VEHICLE_SECONDS = 60


def _plan(arguments: str, limit: float, data: Path, checkout: Path = ROOT) -> Measurement:
    return measure_command(["plan", *arguments.split(), "--time-limit", str(limit), "--json"], limit, data, checkout)


def _outcome(run: Measurement) -> str:
    if "gap" not in run.solution:
        return "failed"
    return f"proven in {run.seconds:.1f} s" if run.optimal else f"{run.solution['gap']:.2%}"


def print_home_hubs(data: Path, scratch: Path, baseline: str | None) -> None:
    """The gap at the limit, and the network's cost against the baseline's."""
    generated = scratch / "towns1000.json"
    # In a process of its own, since a child's peak memory starts at that of its parent.
    subprocess.run([sys.executable, "-m", "bnc", "generate", "--nodes", "1000", "--output", generated], check=True)
    other = build_revision(baseline, scratch / "baseline") if baseline else None
    print(markdown_header("case", "limit", "gap", "MB", *(["baseline's gap", "cost against it"] if other else [])))
    for case in home_cases(generated):
        ours = _plan(case.arguments, case.limit, data)
        cells = [f"{case.limit:g} s", _outcome(ours), f"{ours.megabytes:.0f}"]
        if other:
            theirs = _plan(case.arguments, case.limit, data, other)
            cells += [_outcome(theirs), f"{ours.solution['objective'] / theirs.solution['objective'] - 1:+.2%}"]
        print(markdown_row(case.name, *cells), flush=True)


def print_vehicles(data: Path, scratch: Path) -> None:
    """The plan under the true price, against the true price of the plan that ignores vehicles."""
    print(markdown_header("case", "ignoring vehicles", "its true price", "with vehicles", "saving", "gap", "seconds"))
    for name, (arguments, vehicles) in VEHICLE_CASES.items():
        ignoring = _plan(arguments, _VEHICLE_SECONDS / 3, data).solution
        network = scratch / "ignoring.json"
        network.write_text(json.dumps({part: ignoring[part] for part in ("hubs", "links", "spokes")}))
        priced = _plan(f"{arguments} {vehicles} --today {network}", 0, data).solution["today"]["objective"]
        run = _plan(f"{arguments} {vehicles}", _VEHICLE_SECONDS, data)
        cost = run.solution["objective"]
        costs = (f"{each:.5g}" for each in (ignoring["objective"], priced, cost))
        print(markdown_row(name, *costs, f"{1 - cost / priced:.1%}", _outcome(run), f"{run.seconds:.0f}"), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--baseline", metavar="COMMIT", help="measure this commit too")
    parser.add_argument("--only", choices=("homes", "vehicles"))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.only != "vehicles":
            print_home_hubs(arguments.data, Path(scratch), arguments.baseline)
        if arguments.only != "homes":
            print_vehicles(arguments.data, Path(scratch))


if __name__ == "__main__":
    main()
