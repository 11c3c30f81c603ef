"""Runs what a grid has and its results file lacks."""

import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from bnc.data.options import format_version
from bnc.errors import InputError, SolverError
from bnc.io.instances import OPTIONS, parse_file, read_with_data, remade
from bnc.study.sweeps.grid_file import GRID_OPTIONS, GridRun
from bnc.study.sweeps.jobs import RESULT_COLUMNS, Job, run_job
from bnc.study.sweeps.results_file import ResultsFile
from bnc.study.sweeps.workers import ResultRow, Work, Workers

FAILURES = ("error", "crashed")


def option_columns(options: Mapping[str, Any]) -> dict[str, Any]:
    """The column `open_hubs` holds a result, so the option of that name goes by another."""
    return {"required_hubs" if name == "open_hubs" else name: value for name, value in options.items()}


class Sweep:
    """The runs of a grid beside its results file. `missing` are those still to do."""

    def __init__(self, runs: Sequence[GridRun], output: Path, retry_failed: bool = False) -> None:
        self.runs = runs
        varied = option_columns({name: None for name in GRID_OPTIONS if any(name in run.options for run in runs)})
        self.results = ResultsFile(output, [*varied, *RESULT_COLUMNS])
        unfinished = (None, "interrupted", *(FAILURES if retry_failed else ()))
        self.missing = [run for run in runs if self.status(run) in unfinished]
        self._parse: Callable[..., Any] = lru_cache(maxsize=8)(parse_file)

    def status(self, run: GridRun) -> str | None:
        """As the results file has it; None if it has no such row."""
        return self.results.rows.get(run.id, {}).get("status")

    def run(self, workers: Workers, on_result: Callable[[ResultRow], None], work: Work = run_job) -> None:
        """Keeps the workers busy until no run is missing. Each result is written as it arrives."""

        def record(run: GridRun, result: ResultRow) -> None:
            self.results.append(
                {"run": run.id, "format_version": format_version(run.options), **option_columns(run.options), **result}
            )
            on_result(result)

        waiting = deque(self.missing)
        running: dict[Future[ResultRow], GridRun] = {}
        self.results.rewrite()
        while waiting or running:
            capacity = workers.capacity()
            while waiting and len(running) < capacity:
                run = waiting.popleft()
                try:
                    running[workers.submit(work, self._job(run))] = run
                except InputError as error:
                    record(run, {"status": "error", "message": str(error)})
            if waiting and not running and not capacity:
                time.sleep(0.2)
            for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                record(running.pop(future), _result(future, workers))
        self.results.rewrite(run.id for run in self.runs)

    def _job(self, run: GridRun) -> Job:
        """Files are read here, so that workers need no disk."""
        options = {name: value for name, value in {**run.options, **run.files}.items() if name in OPTIONS}
        if run.instance is None:
            instance, _ = read_with_data(run.files["instance"], options, self._parse)
        else:
            instance = remade(run.instance, options) if options else run.instance
        # The raw data would only double what is sent to a worker.
        return Job.from_options(replace(instance, recipe=None), run.options)


def _result(future: Future[ResultRow], workers: Workers) -> ResultRow:
    try:
        error = future.exception()
    except CancelledError:
        raise SolverError("the workers were lost; run the sweep again to do what is missing") from None
    if error is None:
        return future.result()
    if workers.crashed(error):
        return {"status": "crashed", "message": "the process that ran it died"}
    return {"status": "error", "message": f"{type(error).__name__}: {error}"}
