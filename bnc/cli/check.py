"""bnc check"""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from bnc.cli import common
from bnc.cli.exit_status import ExitStatus
from bnc.cli.notices import tell
from bnc.io.cells.json_file import to_json
from bnc.io.results.stored_solution import read_solution
from bnc.report.summary import check_summary


def add_arguments(parser: ArgumentParser) -> None:
    common.add_instance_arguments(parser)
    parser.add_argument("solution", metavar="SOLUTION", help="from solve, or JSON with only hubs and links")
    common.add_model_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON")


def run(arguments: Namespace) -> ExitStatus:
    stored = read_solution(arguments.solution)
    model, instance = common.model_from(arguments, stored), common.load_instance(arguments, stored)
    verdict = stored.check(instance, model)
    if arguments.json:
        tell(instance.notices)
        objective = verdict.costs.total if verdict.costs else None
        document = {"format": "bnc-check", "version": 1, "passed": verdict.feasible, "objective": objective}
        print(to_json(document | asdict(verdict)), end="")
    else:
        print(check_summary(instance, model, verdict))
    return ExitStatus.OK if verdict.feasible else ExitStatus.FAILED
