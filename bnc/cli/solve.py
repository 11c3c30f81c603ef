"""bnc solve"""

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack

from bnc.cli import common
from bnc.cli.exit_status import ExitStatus
from bnc.engine import Status
from bnc.hubs.solution import Solution
from bnc.hubs.solver import solve
from bnc.io.json_file import to_json
from bnc.io.solution_file import solution_document, write_solution
from bnc.report.progress import show_progress
from bnc.report.summary import solution_summary


def add_arguments(parser: ArgumentParser) -> None:
    common.add_instance_arguments(parser)
    common.add_model_arguments(parser)
    common.add_limit_arguments(parser)
    add = parser.add_argument_group("output").add_argument
    add("--output", metavar="PATH", help="write the solution as JSON")
    add("--json", action="store_true", help="print the solution as JSON, in place of the summary")
    add("--quiet", action="store_true", help="show no progress")


def run(arguments: Namespace) -> ExitStatus:
    model, limits = common.model_from(arguments), common.limits_from(arguments)
    common.check_destinations([arguments.output], common.input_files(arguments))
    instance = common.load_instance(arguments)
    if arguments.json:
        common.tell(instance.notices)
    with ExitStack() as stack:
        title = f"{instance.name}, {model.label}"
        observers = [] if arguments.quiet else [stack.enter_context(show_progress(title))]
        solution = solve(instance, model, limits=limits, observers=observers)
    try:
        if arguments.output:
            write_solution(solution, arguments.output)
    finally:
        print(to_json(solution_document(solution)).rstrip() if arguments.json else solution_summary(instance, solution))
    return _exit_status(solution)


def _exit_status(solution: Solution) -> ExitStatus:
    if solution.status is Status.INTERRUPTED:
        return ExitStatus.INTERRUPTED
    if solution.status is Status.INFEASIBLE:
        return ExitStatus.INFEASIBLE
    return ExitStatus.OK if solution.network else ExitStatus.NO_NETWORK_YET
