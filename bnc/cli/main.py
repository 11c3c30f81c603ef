"""Picks the command, runs it, and turns errors into messages and exit statuses."""

import argparse
import gc
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from importlib import import_module
from types import ModuleType

from bnc import __version__
from bnc.cli.exit_status import ExitStatus
from bnc.cli.streams import guarded_streams
from bnc.errors import InputError, SolverError

# Each is a module with add_arguments(parser) and run(arguments). Only the one in use is imported.
COMMANDS = {
    "plan": "which hubs to open, what that saves over today, and how sure that is",
    "solve": "find the cheapest protected network, and prove it",
    "check": "price a network and test its protection, without the solver",
    "info": "show what is read from a file and what is assumed; convert it to JSON",
    "simulate": "let links and hubs fail, and see what is left",
    "compare": "solve every model, and weigh their protection against its price",
    "sweep": "run a grid of instances and options into one CSV",
    "export": "write the paper's formulation as an LP or MPS file",
    "generate": "make a seeded instance",
    "fetch": "download a public benchmark",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Runs one command, and returns its exit status. Errors that a user can act on never show a traceback."""
    # Idle BLAS threads cost start-up time and compete with ours; nothing here is dense enough to need them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with guarded_streams() as output, _terminating_like_ctrl_c():
        status = _run_safely(list(sys.argv[1:] if argv is None else argv))
        output.flush()
        # A reader that has gone, as with `| head`, wanted no more.
        if output.error and not isinstance(output.error, BrokenPipeError):
            problem = f"cannot write to standard output ({output.error.strerror})"
            return _fail(f"{problem}; any files that were asked for are written", ExitStatus.BAD_INPUT)
    return status


@contextmanager
def _terminating_like_ctrl_c() -> Iterator[None]:
    """SIGTERM would end the process on the spot, and leave scratch files behind."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL if previous is None else previous)


def _run_safely(argv: list[str]) -> ExitStatus:
    try:
        return _run(argv)
    except ModuleNotFoundError as error:
        return _fail(f"{error}; in bnc's folder, run `python -m pip install -e .`", ExitStatus.BAD_INPUT)
    except (InputError, ImportError) as error:
        return _fail(str(error), ExitStatus.BAD_INPUT)
    except SolverError as error:
        return _fail(str(error), ExitStatus.FAILED)
    except MemoryError:
        return _fail("out of memory; try fewer nodes (--nodes)", ExitStatus.FAILED)
    except KeyboardInterrupt:
        return _fail("interrupted", ExitStatus.INTERRUPTED)


def _run(argv: list[str]) -> ExitStatus:
    parser = argparse.ArgumentParser(prog="bnc", description="Hub networks that survive link failures.")
    parser.add_argument("--version", action="version", version=f"bnc {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, purpose in COMMANDS.items():
        subparser = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        if argv[:1] == [name]:
            module = _import_quickly(f"bnc.cli.{name}")
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run)
    arguments = parser.parse_args(argv)
    with _showing_long_reads(sys.stderr.isatty() and not getattr(arguments, "quiet", False)):
        return ExitStatus(arguments.run(arguments))


@contextmanager
def _showing_long_reads(is_wanted: bool) -> Iterator[None]:
    from bnc.io.read_options import READING_PROGRESS

    def bar(task: str) -> AbstractContextManager[Callable[[float], None]]:
        from bnc.report.terminal.printing import share_bar

        return share_bar(task)

    token = READING_PROGRESS.set(bar if is_wanted else None)
    try:
        yield
    finally:
        READING_PROGRESS.reset(token)


def _import_quickly(name: str) -> ModuleType:
    """What is imported stays for good, so the collector need not look at it, during the import or later."""
    if name not in sys.modules:
        gc.disable()
        try:
            import_module(name)
        finally:
            gc.freeze()
            gc.enable()
    return sys.modules[name]


def _fail(message: str, status: ExitStatus) -> ExitStatus:
    from bnc.cli.notices import tell

    tell(message, "bnc: error")
    return status
