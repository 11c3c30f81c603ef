"""bnc compare"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from bnc.cli import common
from bnc.cli.exit_status import ExitStatus, status_after
from bnc.cli.notices import tell
from bnc.cli.simulate import add_trial_arguments, trials_from
from bnc.data.solution import Solution
from bnc.engine import Status
from bnc.extras import require_extra
from bnc.io.cells.json_file import to_json
from bnc.report import tables
from bnc.report.progress import observing
from bnc.report.terminal import print_tables
from bnc.solving.solver import solve
from bnc.study.comparison import Comparison, models_to_compare
from bnc.study.documents import comparison_document


def add_arguments(parser: ArgumentParser) -> None:
    common.add_instance_arguments(parser)
    add = parser.add_argument_group("models").add_argument
    add("--lambdas", "--lambda", type=_numbers, nargs="+", metavar="L", help="the values of λ (2,3,4)")
    add("--beta", type=float, default=1.0, metavar="B", help="for the lambda models (1)")
    add("--hubs", type=int, metavar="P", help="open exactly P hubs")
    common.add_limit_arguments(parser, "limits, for each model")
    add_trial_arguments(parser)
    add = parser.add_argument_group("output").add_argument
    add("--report", metavar="HTML", help="write a self-contained page with pictures")
    add("--json", action="store_true", help="print the comparison as JSON")
    add("--quiet", action="store_true", help="show no progress")


def run(arguments: Namespace) -> ExitStatus:
    lambdas = [lam for listed in arguments.lambdas or [[2, 3, 4]] for lam in listed]
    models = models_to_compare(lambdas, arguments.beta, arguments.hubs)
    limits, trials = common.limits_from(arguments), trials_from(arguments)
    common.check_destinations([arguments.report], common.input_files(arguments))
    if arguments.report:
        require_extra("matplotlib", "plot", "--report")
    instance = common.load_instance(arguments)
    tell(instance.notices)
    solutions: list[Solution] = []
    for model in models:
        if solutions and solutions[-1].status is Status.INTERRUPTED:
            solutions.append(Solution(status=Status.INTERRUPTED, model=model))
            continue
        with observing(f"{instance.name}, {model.label}", arguments.quiet, transient=True) as observers:
            solutions.append(solve(instance, model, limits=limits, observers=observers))
    comparison = Comparison(instance, solutions, trials)
    if arguments.json:
        print(to_json(comparison_document(comparison)), end="")
    else:
        print_tables(table(comparison) for table in (tables.network_table, tables.design_table, tables.cheapest_table))
        print(tables.PHI_MEANING)
    if arguments.report:
        from bnc.report.html_report import write_report

        write_report(comparison, arguments.report)
        tell([f"Wrote {arguments.report}."])
    return status_after(solutions)


def _numbers(text: str) -> list[int]:
    try:
        return [int(part) for part in text.split(",")]
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a list of whole numbers, such as 2,3,4") from None
