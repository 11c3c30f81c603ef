"""`bnc solve`: find the cheapest protected network, and prove it."""

from argparse import ArgumentParser, Namespace

from bnc.cli import common, outputs
from bnc.cli.exit_status import ExitStatus, status_after
from bnc.cli.notices import tell
from bnc.data.instance import Instance
from bnc.data.method import CHOICES, Method
from bnc.data.model import Model
from bnc.data.network import Network
from bnc.data.solution import Solution
from bnc.engine import Checkpoints
from bnc.engine.stages import holding_signals
from bnc.io.cells.json_file import to_json
from bnc.io.endings import require_ending
from bnc.io.results.solution_file import solution_document, write_solution
from bnc.models.routes import Routes
from bnc.report.terminal.progress import observing
from bnc.report.terminal.summary import solution_summary
from bnc.solving.solver import solve
from bnc.verify.checker import require_feasible


def add_arguments(parser: ArgumentParser) -> None:
    """Declares the command's flags."""
    common.add_instance_arguments(parser)
    common.add_model_arguments(parser)
    common.add_limit_arguments(parser)
    add = parser.add_argument_group("search").add_argument
    add("--start", metavar="SOLUTION", help="a first network: a solution, or a table of links")
    add("--engine", choices=CHOICES["engine"], default="tree", help="our own tree, or a solver's callbacks (tree)")
    add("--formulation", choices=CHOICES["formulation"], default="projected", help="(projected)")
    add("--lp", choices=CHOICES["lp"], default="clp", help="Clp directly, or through python-mip (clp)")
    add("--threads", type=int, metavar="T", help="for the routing cuts (all cores)")
    add("--checkpoint", metavar="PATH", help="save the search at intervals and whenever it ends")
    add("--checkpoint-interval", type=float, default=Checkpoints.interval, metavar="S", help="in seconds (5)")
    add("--resume", metavar="PATH", help="go on from a checkpoint")
    common.add_paper_arguments(parser)
    add = parser.add_argument_group("output").add_argument
    add("--output", metavar="PATH", help="write the solution as JSON")
    add("--routes", metavar="PATH", help="write every commodity's primary and backup path, as .csv or .xlsx")
    add("--json", action="store_true", help="print the solution as JSON, in place of the summary")
    add("--quiet", action="store_true", help="show no progress")
    outputs.add_arguments(parser)


def run(arguments: Namespace) -> ExitStatus:
    """Carries the command out, and returns its exit status."""
    model = common.model_from(arguments)
    limits = common.limits_from(arguments)
    method = Method.from_options(vars(arguments))
    checkpoints = Checkpoints(
        save=arguments.checkpoint, resume=arguments.resume, interval=arguments.checkpoint_interval
    )
    for path in (arguments.output, arguments.checkpoint):
        require_ending(path, "json")
    files = [arguments.checkpoint, arguments.output, *outputs.destinations(arguments)]
    common.check_destinations(files, common.input_files(arguments))
    instance = common.load_instance(arguments)
    outputs.require_suitable(arguments, instance)
    start = _read_start(arguments.start, instance, model) if arguments.start else None
    if arguments.json:
        tell(instance.notices)
    with holding_signals() as interruption:
        with observing(f"{instance.name}, {model.label}", arguments.quiet) as observers:
            solution = solve(
                instance, model, limits=limits, method=method, observers=observers, start=start, checkpoints=checkpoints
            )
        routes = Routes(instance, solution.network, model) if solution.network else None
        # Printed even if a file cannot be written, so that the result is never lost.
        try:
            _write_files(arguments, instance, solution, routes)
        finally:
            if arguments.json:
                tell(solution.notices)
                print(to_json(solution_document(solution, routes)), end="", flush=True)
            else:
                print(solution_summary(instance, solution, routes), flush=True)
        return status_after([solution], interruption.requested)


def _write_files(arguments: Namespace, instance: Instance, solution: Solution, routes: Routes | None) -> None:
    try:
        if arguments.output:
            write_solution(solution, arguments.output, routes)
    finally:
        if outputs.wanted(arguments):
            from bnc.study.networks.routed_network import RoutedNetwork

            outputs.write(arguments, RoutedNetwork.of(instance, solution) if solution.network else None)


def _read_start(path: str, instance: Instance, model: Model) -> Network:
    stored = common.load_network(path)
    tell(stored.with_reading_notices((), instance, "--start"))
    network = stored.network(instance)
    require_feasible(instance, network, model, path)
    return network
