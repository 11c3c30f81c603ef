"""A sweep from Python."""

import tempfile
import warnings
from collections.abc import Mapping
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from bnc.atomic import StrPath, require_path, require_writable
from bnc.data.validation import require_whole
from bnc.io.endings import require_ending
from bnc.study.sweeps.cluster import DaskWorkers
from bnc.study.sweeps.grid_file import axis_notices, grid_runs, read_grid
from bnc.study.sweeps.jobs import RESULT_COLUMNS
from bnc.study.sweeps.runner import Sweep, option_columns
from bnc.study.sweeps.workers import LocalWorkers, ThisProcess

_TEXT_COLUMNS = ("status", "open_hubs", "open_links", "message", "hub_names", "link_names", "spokes")


def sweep(
    grid: StrPath | Mapping[str, Any],
    output: StrPath | None = None,
    *,
    data: StrPath | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    retry_failed: bool = False,
) -> list[dict[str, Any]]:
    """Solves every run of a `grid`, a TOML file or a dict like one, and returns rows that `pandas.DataFrame` accepts.

    In a dict, "instance" may also be an Instance, or a list of them.

    Every list in the grid is an axis, and relative paths start at `data`, or else at the file's folder. With `output`,
    results also go to that CSV file as they arrive, and only what it lacks is solved (and, with `retry_failed`, what
    failed). More than one of `jobs` starts processes, so a script then needs its `if __name__ == "__main__":`.
    `scheduler` is a Dask cluster's address.
    """
    require_whole(jobs, "jobs", 1)
    for path in (data, output, None if isinstance(grid, Mapping) else grid or 0):
        if path is not None:
            require_path(path)
    folder = None if data is None else Path(data)
    runs = grid_runs(grid, "the grid", folder or Path()) if isinstance(grid, Mapping) else read_grid(Path(grid), folder)
    for notice in axis_notices(runs):
        warnings.warn(notice, stacklevel=2)
    require_ending(output, "csv")
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(output or Path(scratch, "results.csv"))
        require_writable(path)
        job_list = Sweep(runs, path, retry_failed)
        with closing(
            DaskWorkers(scheduler) if scheduler else LocalWorkers(jobs) if jobs > 1 else ThisProcess()
        ) as workers:
            job_list.run(workers, lambda _: None)
    rows = job_list.results.rows
    return [
        {
            "run": run.id,
            **option_columns(run.options),
            **{name: _typed(name, rows[run.id].get(name)) for name in RESULT_COLUMNS},
        }
        for run in runs
    ]


def _typed(column: str, cell: str | None) -> object:
    for kind in (int, float) if cell and column not in _TEXT_COLUMNS else ():
        with suppress(ValueError):
            return kind(cell or "")
    return cell or None
