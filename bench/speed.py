"""Whole-process time and memory on the public instances: python -m bench.speed DATA [GROUP ...]"""

import argparse
from pathlib import Path

from bench.cases import GROUPS
from bench.process import markdown_header, markdown_row, measure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public instances")
    parser.add_argument("groups", nargs="*", help=f"some of: {', '.join(GROUPS)} (all)")
    arguments = parser.parse_args()
    print(markdown_header("instance", "status", "objective", "seconds", "MB"))
    for group in arguments.groups or GROUPS:
        for case in GROUPS[group]:
            run = measure(case.arguments.split(), case.limit, arguments.data)
            result = run.solution["status"], run.solution.get("objective")
            print(markdown_row(case.name, *result, f"{run.seconds:.2f}", f"{run.megabytes:.0f}"), flush=True)


if __name__ == "__main__":
    main()
