"""`bnc check`: price a network and test its protection, without the solver."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

from bnc.cli import common, outputs
from bnc.cli.exit_status import ExitStatus
from bnc.cli.notices import tell
from bnc.data.in_force import capacity_notices
from bnc.data.spokes import with_spokes
from bnc.io.cells.json_file import to_json
from bnc.report.terminal.summary import check_summary
from bnc.verify.checker import why_unusable


def add_arguments(parser: ArgumentParser) -> None:
    """Declares the command's flags."""
    common.add_instance_arguments(parser)
    parser.add_argument(
        "solution", metavar="SOLUTION", help="from solve, JSON with only hubs and links, or a table of links"
    )
    common.add_model_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON")
    outputs.add_arguments(parser)


def run(arguments: Namespace) -> ExitStatus:
    """Carries the command out, and returns its exit status."""
    common.check_destinations(outputs.destinations(arguments), common.input_files(arguments))
    stored = common.load_network(arguments.solution)
    model = common.model_from(arguments, stored)
    instance = common.load_instance(arguments, stored)
    outputs.require_suitable(arguments, instance)
    verdict = stored.check(instance, model)
    tell([*stored.loop_warnings(instance), *stored.spoke_notices(instance, model), *capacity_notices(instance, model)])
    if stored.model and stored.is_repriced_by(model):
        tell(
            f"{Path(stored.source).name} was solved under {stored.model.label}. It is priced anew, under {model.label}."
        )
    if arguments.json:
        tell(instance.notices)
        objective = verdict.costs.total if verdict.costs else None
        document = {"format": "bnc-check", "version": 1, "passed": verdict.feasible, "objective": objective}
        print(to_json(document | asdict(verdict)), end="")
    else:
        print(check_summary(instance, model, verdict))
    if outputs.wanted(arguments):
        from bnc.study.networks.routed_network import RoutedNetwork

        network = with_spokes(instance, stored.network(instance), model)
        usable = verdict.costs and not why_unusable(instance, network)
        outputs.write(
            arguments,
            RoutedNetwork(instance, network, model, stored.as_solution(instance, model, verdict)) if usable else None,
        )
    return ExitStatus.OK if verdict.feasible else ExitStatus.FAILED
