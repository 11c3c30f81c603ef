"""`bnc info`: show what is read from a file and what is assumed; convert it to JSON."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from bnc.atomic import write_text
from bnc.cli import common
from bnc.cli.exit_status import ExitStatus
from bnc.cli.notices import tell
from bnc.data.attributes import ARRAYS
from bnc.data.dataset import Dataset
from bnc.data.in_force import in_force
from bnc.data.instance import Instance
from bnc.io.cells.json_file import to_json
from bnc.io.endings import require_ending
from bnc.io.formats.native import native_text
from bnc.io.instances import read_with_data
from bnc.io.locating import locate
from bnc.report.terminal.description import instance_facts, instance_summary

_NOT_STORED = ("alpha", "collection", "distribution", "no_handling", "unit_cost", "lost_cost", "connectivity")


def add_arguments(parser: ArgumentParser) -> None:
    """Declares the command's flags."""
    common.add_instance_arguments(parser)
    parser.add_argument("--output", metavar="PATH", help="write the instance as native JSON")
    parser.add_argument("--json", action="store_true", help="print the description as JSON")


def run(arguments: Namespace) -> ExitStatus:
    """Carries the command out, and returns its exit status."""
    require_ending(arguments.output, "json")
    common.check_destinations([arguments.output], common.input_files(arguments))
    instance, data = read_with_data(locate(arguments.file, tell), common.instance_options(arguments))
    if arguments.output:
        write_text(arguments.output, native_text(_without_assumptions(instance, data)))
        tell([f"Wrote {arguments.output}."])
        if given := [name for name in _NOT_STORED if name in arguments]:
            tell([f"The file does not store {', '.join(given)}: give the same flags when you solve it."])
    document = {"format": "bnc-info", "version": 1, **instance_facts(instance)}
    print(to_json(document).rstrip() if arguments.json else instance_summary(instance))
    return ExitStatus.OK


def _without_assumptions(instance: Instance, data: Dataset) -> Dataset:
    """Defaults stay out of the file, so that they still follow the options it is solved with."""

    settled = replace(instance, link_cost=in_force(instance, None).link_cost)
    given = {name for name, value in instance.options.items() if value is not None}
    if given & {"link_cost_per_distance", "loop_cost"}:
        given.add("link_costs")
    values = {
        role: settled.value_of(role)
        for role, attribute in ARRAYS.items()
        if (role in data.values or attribute.name in given) and settled.value_of(role) is not None
    }
    return Dataset(
        name=instance.name,
        names=instance.names,
        ids=instance.ids,
        coordinates=instance.coordinates,
        geographic=instance.geographic,
        restrictions=instance.restrictions,
        distance=instance.distance,
        flow=instance.flow,
        values=values,
    )
