"""Reading a year of made-up shipments between 500 places: python -m bench.lists [--rows N] [--baseline COMMIT]"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from bench.baseline import build_revision
from bench.process import ROOT, Measurement, markdown_header, markdown_row, measure_command

_PLACES = 500
_LIMIT = 120


def write_lists(folder: Path, rows: int) -> None:
    """One list as CSV and as Parquet. Each row has a reference, a time, its ends with their positions, and a load."""
    import pyarrow as pa
    from pyarrow import csv, parquet

    random = np.random.default_rng(0)
    names = pa.array([f"Depot {number:03}" for number in range(_PLACES)])
    positions = random.uniform((45, 5), (55, 20), (_PLACES, 2)).round(5)
    seconds = np.sort(random.integers(365 * 86400, size=rows))
    columns = {"shipment_id": np.arange(rows), "picked_up_at": np.datetime64("2025-01-01T00:00:00") + seconds}
    for end in ("origin", "destination"):
        places = random.integers(_PLACES, size=rows)
        columns |= {end: names.take(places), f"{end}_lat": positions[places, 0], f"{end}_lon": positions[places, 1]}
    table = pa.table(columns | {"parcels": random.integers(1, 9, rows), "km": random.uniform(50, 900, rows).round(1)})
    csv.write_csv(table, folder / "list.csv")
    parquet.write_table(table, folder / "list.parquet")


def _shown(run: Measurement) -> str:
    return f"{run.seconds:.1f} s, {run.megabytes:,.0f} MB" if "total_flow" in run.solution else "refused"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[1_000_000, 5_000_000])
    parser.add_argument("--baseline", metavar="COMMIT", help="measure this commit too")
    parser.add_argument("--write", type=Path, metavar="FOLDER", help="only write the lists there")
    arguments = parser.parse_args()
    if arguments.write:
        write_lists(arguments.write, arguments.rows[0])
        return
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        checkouts = [ROOT, *([build_revision(arguments.baseline, folder / "baseline")] if arguments.baseline else [])]
        print(markdown_header("rows", "file", "now", *["baseline"] * (len(checkouts) - 1)))
        for rows in arguments.rows:
            # In a process of its own, since a child's peak memory starts from its parent's.
            writing = [sys.executable, "-m", "bench.lists", "--rows", str(rows), "--write", scratch]
            subprocess.run(writing, cwd=ROOT, check=True)
            for name in ("list.csv", "list.parquet"):
                runs = [measure_command(["info", name, "--json"], _LIMIT, folder, each) for each in checkouts]
                size = f"{name}, {(folder / name).stat().st_size / 2**20:.0f} MB"
                print(markdown_row(f"{rows:,}", size, *map(_shown, runs)), flush=True)


if __name__ == "__main__":
    main()
