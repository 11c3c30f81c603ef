"""Cases drawn at random from what a planner would bring: python -m bench.survey DATA [--seed S] [--baseline COMMIT]

Each of seven data sets meets each of five models. A hub costs 1 to 10% of delivering everything directly, a link of
mean length 5 to 40% of a hub, and α is 0.2, 0.4 or 0.6.
"""

import argparse
import statistics
import tempfile
from itertools import product
from pathlib import Path

import numpy as np

from bench.baseline import build_revision
from bench.cases import Case
from bench.process import ROOT, Measurement, instance_of, markdown_header, markdown_row
from bench.speed import describe, measure_case

DATA_SETS = {
    "AP50": "ap/ap50.txt",
    "CAB60": "cab/cab100.txt --nodes 60",
    "TR81": "tr/tr81.xlsx --sheet flow=flow_original",
    "AP100": "ap/ap100.txt",
    "CAB100": "cab/cab100.txt",
    "USA150": "large/USA423.txt --format flow-distance --nodes 150",
    "AP200": "ap/ap200.txt",
}
MODELS = {
    "lambda": "--lambda 3 --failure 0.05",
    "connectivity": "--model unprotected --connectivity 2",
    "backup": "--model backup --failure 0.05",
    "chains": "--model expected --failure 0 --connectivity 2",
    "failures": "--model expected --failure 0.02 --hub-failure 0.01",
}
_SLOW_SECONDS = 5


def draw_cases(folder: Path, seed: int, limit: float) -> list[Case]:
    """The same seed gives the same cases."""
    random = np.random.default_rng(seed)
    cases = []
    for name, model in product(DATA_SETS, MODELS):
        data = f"{DATA_SETS[name]} --normalize-flows --no-handling --loop-cost 0"
        instance = instance_of(data, folder)
        direct_cost = float((instance.flow * instance.distance).sum())
        hub_cost = direct_cost * _log_uniform(random, 0.01, 0.1)
        per_distance = hub_cost * _log_uniform(random, 0.05, 0.4) / instance.distance.mean()
        alpha = random.choice([0.2, 0.4, 0.6])
        prices = f"--alpha {alpha} --hub-costs {hub_cost:.3g} --link-cost-per-distance {per_distance:.3g}"
        cases.append(Case(f"{name}, {model}", f"{data} {prices} {MODELS[model]}", limit))
    return cases


def _log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def _summarise(runs: list[list[Measurement]], limit: float) -> None:
    """`runs` has, for each case, this checkout's run and then perhaps the baseline's."""
    for title, column in zip(("Proven", "Proven by the baseline"), zip(*runs, strict=True), strict=False):
        print(f"{title}: {sum(run.optimal for run in column)} of {len(column)}")
    ratios = [
        min(other.seconds, limit) / min(ours.seconds, limit)
        for ours, *others in runs
        for other in others
        if other.seconds > _SLOW_SECONDS
    ]
    if ratios:
        mean = statistics.geometric_mean(ratios)
        print(f"{mean:.2f} times as fast on the {len(ratios)} cases that take the baseline over {_SLOW_SECONDS} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public instances")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--limit", type=float, default=20, help="seconds for each run (20)")
    parser.add_argument("--baseline", metavar="COMMIT", help="measure this commit too")
    arguments = parser.parse_args()
    runs = []
    with tempfile.TemporaryDirectory() as scratch:
        checkouts = [ROOT, *([build_revision(arguments.baseline, Path(scratch))] if arguments.baseline else [])]
        print(markdown_header("case", "hubs", "seconds", *["baseline"] * (len(checkouts) - 1)))
        for case in draw_cases(arguments.data, arguments.seed, arguments.limit):
            runs.append(measure_case(case, arguments.data, checkouts, repeats=1))
            hubs = len(runs[-1][0].solution.get("hubs") or [])
            print(markdown_row(case.name, hubs, *map(describe, runs[-1])), flush=True)
    _summarise(runs, arguments.limit)


if __name__ == "__main__":
    main()
