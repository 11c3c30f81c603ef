"""The expected model's time, and what the paper's designs cost over its optimum: python -m bench.expected DATA"""

import argparse
from pathlib import Path

import numpy as np

import bnc
from bench.cases import GROUPS
from bench.process import instance_of, markdown_header, markdown_row, measure
from bench.speed import describe
from bnc.models.costing import Costing

DESIGNS = {"unprotected": "--model unprotected", "backup": "--model backup"}
DESIGNS |= {f"λ = {lam}": f"--model lambda --lambda {lam}" for lam in (2, 3, 4)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public instances")
    folder = parser.parse_args().data
    print(markdown_header("instance", "optimum", "seconds", *DESIGNS))
    for case in GROUPS["expected"]:
        run = measure(case.arguments.split(), case.limit, folder)
        optimum = run.solution["objective"]
        # The solver's prices, since the checker's are only sampled for the larger networks.
        costing = Costing(instance_of(case.arguments, folder), bnc.Model("expected"))
        excess = []
        for flags in DESIGNS.values():
            design = measure([*case.arguments.split(), *flags.split()], case.limit, folder).solution
            network = bnc.Network(np.array(design["hubs"]) - 1, (np.array(design["links"]) - 1).tolist())
            excess.append(f"{costing.price(network, final=True).costs.total / optimum - 1:z.2%}")
        print(markdown_row(case.name, f"{optimum:.2f}", describe(run), *excess), flush=True)


if __name__ == "__main__":
    main()
