"""A sweep's jobs on a Dask cluster."""

import time
from collections.abc import Callable
from concurrent.futures import Future
from importlib import import_module

from bnc.errors import InputError, SolverError
from bnc.extras import require_extra
from bnc.study.sweeps.jobs import Job
from bnc.study.sweeps.workers import ResultRow, Work
from bnc.version import VERSION

_CONNECT_SECONDS = 10
# Time for a nanny to restart a worker.
_GRACE_SECONDS = 20
_AGAIN = "run the sweep again to do what is missing"


class DaskWorkers:
    """The scheduler hands a dead worker's job to another, and gives up on one that keeps killing them."""

    def __init__(self, address: str, tell: Callable[[str], None] = lambda _: None) -> None:
        require_extra("distributed", "dask", "--scheduler")
        self._dask = import_module("distributed")
        self._address = address
        self._tell = tell
        try:
            self._client = self._dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"--scheduler {address}: no Dask scheduler answers ({error}); give its address, as in tcp://HOST:8786"
            ) from None
        self._executor = self._client.get_executor(pure=False)
        self._checked: set[str] = set()
        self._deserted_at: float | None = None
        try:
            self._require_our_version("the scheduler", self._client.run_on_scheduler(_version_probe()))
            self.capacity()
        except InputError:
            self.close()
            raise

    def capacity(self) -> int:
        """Also checks the workers that have joined, and that any are left."""
        try:
            threads = self._client.nthreads()
            new = [worker for worker in threads if worker not in self._checked]
            versions = self._client.run(_version_probe(), workers=new, on_error="ignore") if new else {}
        except (OSError, RuntimeError):
            raise SolverError(f"{self._address}: the scheduler is gone; {_AGAIN}") from None
        for worker, version in versions.items():
            self._require_our_version(f"the worker {worker}", version)
        self._checked.update(versions)
        if threads:
            self._deserted_at = None
        elif self._deserted_at is None:
            self._deserted_at = time.monotonic()
            self._tell(f"{self._address} has no worker {'left' if self._checked else 'yet'}: waiting for one.")
        elif self._checked and time.monotonic() > self._deserted_at + _GRACE_SECONDS:
            raise SolverError(f"{self._address}: no worker is left; their logs say why. Start some, and {_AGAIN}")
        return 2 * int(sum(threads.values()))

    def submit(self, work: Work, job: Job) -> Future[ResultRow]:
        future: Future[ResultRow] = self._executor.submit(work, job)
        return future

    def crashed(self, error: BaseException) -> bool:
        return isinstance(error, self._dask.KilledWorker)

    def close(self) -> None:
        self._client.close()

    def _require_our_version(self, who: str, version: str) -> None:
        if version != f"has bnc {VERSION}":
            raise InputError(
                f"--scheduler {self._address}: {who} {version}; "
                f"install bnc {VERSION} for the scheduler and every worker"
            )


def _version_probe() -> Callable[[], str]:
    """A nested function travels by value, so it runs where bnc is missing."""

    def probe() -> str:
        try:
            package = import_module("bnc")
            import_module("separation")
        except ImportError as error:
            return f"cannot import bnc ({error})"
        return f"has bnc {getattr(package, '__version__', 'of another project')}"

    return probe
