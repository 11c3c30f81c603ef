"""`bnc check`: price a network and test its protection, without the solver."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

from bnc.cli import common, outputs
from bnc.cli.exit_status import ExitStatus
from bnc.cli.notices import tell
from bnc.data.in_force import capacity_notices
from bnc.data.instance import Instance
from bnc.data.network import Network
from bnc.data.spokes import with_spokes
from bnc.io.cells.json_file import to_json
from bnc.models.router import Router
from bnc.models.tariff import tariff_of
from bnc.report.outage_words import outage_sentences
from bnc.report.terminal.summary import check_summary
from bnc.study.networks.outages import Outage, Outages
from bnc.study.planning.down import named_parts, outage_document, require_parts_of
from bnc.verify.checker import require_usable, why_unusable


def add_arguments(parser: ArgumentParser) -> None:
    """Declares the command's flags."""
    common.add_instance_arguments(parser)
    parser.add_argument(
        "solution", metavar="SOLUTION", help="from solve, JSON with only hubs and links, or a table of links"
    )
    common.add_model_arguments(parser)
    common.add_outage_arguments(parser.add_argument_group("outages").add_argument)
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
    network = with_spokes(instance, stored.network(instance), model)
    outage = _outage(arguments, instance, network, stored.source) if arguments.down_hub or arguments.down_link else None
    try:
        if outputs.wanted(arguments):
            from bnc.study.networks.routed_network import RoutedNetwork

            usable = verdict.costs and not why_unusable(instance, network)
            outputs.write(
                arguments,
                RoutedNetwork(instance, network, model, stored.as_solution(instance, model, verdict))
                if usable
                else None,
            )
    finally:
        if arguments.json:
            tell(instance.notices)
            objective = verdict.costs.total if verdict.costs else None
            document = {"format": "bnc-check", "version": 1, "passed": verdict.feasible, "objective": objective}
            down = {"down": outage_document(outage)} if outage else {}
            print(to_json(document | asdict(verdict) | down), end="")
        else:
            print(check_summary(instance, model, verdict, outage_sentences(instance, outage) if outage else ()))
    return ExitStatus.OK if verdict.feasible else ExitStatus.FAILED


def _outage(arguments: Namespace, instance: Instance, network: Network, source: str) -> Outage:
    hubs, links, notices = named_parts(instance, arguments.down_hub, arguments.down_link)
    tell(notices)
    require_usable(instance, network, source)
    require_parts_of(instance, network, hubs, links)
    return Outages(instance, Router(instance, network, tariff_of(instance))).of(hubs, links)
