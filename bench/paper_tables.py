"""Sets a sweep of paper_grid.toml beside the paper's tables: python -m bench.paper_tables RESULTS.csv

paper_networks.csv is the paper's table of hubs, links and loops. paper_times.csv averages its tables of
times and solved shares over each model and size, with 7200 s for a time limit and no time for a run
out of memory. The figures are Blanco, Fernández and Hinojosa's (arXiv 2204.03707).
"""

import argparse
import csv
from collections import defaultdict
from collections.abc import Callable, Hashable
from pathlib import Path
from statistics import fmean

from bench.process import markdown_header, markdown_row

Record = dict[str, str]
MODELS = {"unprotected": "unprotected", "backup": "backup", "lambda2": "λ = 2", "lambda3": "λ = 3", "lambda4": "λ = 4"}
COUNTS = {"hubs": "hub_count", "links": "link_count", "loops": "loop_count"}


def read(path: Path) -> list[Record]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def grouped(records: list[Record], key: Callable[[Record], Hashable]) -> dict[Hashable, list[Record]]:
    groups = defaultdict(list)
    for record in records:
        groups[key(record)].append(record)
    return groups


def print_times(runs: list[Record]) -> None:
    paper = {(row["model"], row["nodes"]): row for row in read(Path(__file__).with_name("paper_times.csv"))}
    print(markdown_header("model", "n", "runs", "solved", "mean s", "longest s", "paper: solved", "paper: mean s"))
    groups = grouped(runs, lambda run: (run["model"] + run["lambda"], run["nodes"]))
    for model, label in MODELS.items():
        for nodes in sorted({run["nodes"] for run in runs}, key=int):
            if group := groups.get((model, nodes)):
                seconds = [float(run["seconds"]) for run in group if run["seconds"]]
                solved = f"{fmean(run['status'] == 'optimal' for run in group):.0%}"
                row = paper.get((model, nodes))
                theirs = (f"{row['solved_percent']}%", f"{float(row['mean_seconds']):.0f}") if row else ("", "")
                print(
                    markdown_row(
                        label, nodes, len(group), solved, f"{fmean(seconds):.2f}", f"{max(seconds):.2f}", *theirs
                    )
                )


def print_networks(runs: list[Record]) -> None:
    def place(run: Record) -> tuple[str, ...]:
        return run["instance"].partition("/")[0].upper(), run["nodes"], run["alpha"], run["model"] + run["lambda"]

    ours = grouped([run for run in runs if run["hub_count"]], place)
    cells: dict[tuple[str, ...], list[str]] = defaultdict(list)
    matches: dict[str, list[bool]] = defaultdict(list)
    for row in read(Path(__file__).with_name("paper_networks.csv")):
        group = ours[row["data"], row["nodes"], row["alpha"], row["model"]]
        mine = "/".join(f"{round(fmean(int(run[column]) for run in group), 2):g}" for column in COUNTS.values())
        theirs = "/".join(f"{float(row[count]):g}" for count in COUNTS)
        cells[row["data"], row["nodes"], row["alpha"]].append(mine if mine == theirs else f"{mine} ({theirs})")
        matches[row["data"]].append(mine == theirs)
    print(markdown_header("data", "n", "α", *MODELS.values()))
    for key in sorted(cells):
        print(markdown_row(*key, *cells[key]))
    print(
        "\nCells that match: " + ", ".join(f"{data} {sum(same)} of {len(same)}" for data, same in matches.items()) + "."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    runs = read(parser.parse_args().results)
    print_times(runs)
    print()
    print_networks(runs)


if __name__ == "__main__":
    main()
