"""`bnc sweep`: run a grid of instances and options into one CSV."""

from argparse import ArgumentParser, Namespace
from collections import Counter
from contextlib import closing
from pathlib import Path

from bnc.cli import common
from bnc.cli.exit_status import ExitStatus
from bnc.cli.notices import tell
from bnc.cores import available_cores
from bnc.data.validation import require_whole
from bnc.errors import InputError
from bnc.io.endings import require_ending
from bnc.listing import plural
from bnc.report.terminal.printing import progress_bar
from bnc.report.words import printable
from bnc.study.sweeps.cluster import DaskWorkers
from bnc.study.sweeps.grid_file import axis_notices, read_grid
from bnc.study.sweeps.runner import FAILURES, Sweep
from bnc.study.sweeps.workers import LocalWorkers


def add_arguments(parser: ArgumentParser) -> None:
    """Declares the command's flags."""
    add = parser.add_argument
    add("grid", type=Path, metavar="GRID.toml", help="instances and options; every list is an axis")
    add("--output", type=Path, metavar="CSV", help="the results; a rerun adds what is missing (GRID.csv)")
    add("--data", type=Path, metavar="FOLDER", help="where the grid's relative paths start (its own folder)")
    add("--jobs", type=int, default=available_cores(), metavar="N", help="local processes (one for each core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    add("--retry-failed", action="store_true", help="repeat the runs that failed or crashed")
    add("--quiet", action="store_true", help="show no progress")


def run(arguments: Namespace) -> ExitStatus:
    """Carries the command out, and returns its exit status."""
    require_whole(arguments.jobs, "--jobs", 1)
    if arguments.data and not arguments.data.is_dir():
        raise InputError(f"--data {arguments.data}: no such folder; give the one that holds the instances")
    runs = read_grid(arguments.grid, arguments.data)
    tell(axis_notices(runs))
    output = arguments.output or arguments.grid.with_suffix(".csv")
    require_ending(output, "csv")
    common.check_destinations([str(output)], [str(arguments.grid)])
    sweep = Sweep(runs, output, arguments.retry_failed)
    if others := len(sweep.results.rows.keys() - {run.id for run in runs}):
        tell(
            [f"{output} also has {plural(others, 'row')} from other options or older files. They are kept, at its end."]
        )
    status = ExitStatus.OK
    done = len(runs) - len(sweep.missing)
    workers = DaskWorkers(arguments.scheduler, tell) if arguments.scheduler else LocalWorkers(arguments.jobs)
    try:
        with closing(workers), progress_bar(done, len(runs), arguments.quiet) as advance:
            sweep.run(workers, lambda _: advance())
    except KeyboardInterrupt:
        tell(["Interrupted. Run the same command again to do what is missing."])
        status = ExitStatus.INTERRUPTED
    counts = Counter(sweep.status(run) or "missing" for run in runs)
    if failed := next((run for run in runs if sweep.status(run) in FAILURES), None):
        tell([f"The first failure: {sweep.results.rows[failed.id]['message']}"])
    tally = ", ".join(f"{count:,} {name}" for name, count in counts.most_common())
    print(printable(f"{output}: {plural(len(runs), 'run')} ({done:,} done before): {tally}"))
    return status
