"""`bnc plan`: which hubs to open, what that saves, and how sure that is."""

import sys
from argparse import ArgumentParser, Namespace

from bnc.atomic import write_text
from bnc.cli import common, outputs
from bnc.cli.exit_status import ExitStatus, status_after
from bnc.cli.notices import tell
from bnc.data.options import flag
from bnc.engine.stages import holding_signals
from bnc.errors import InputError
from bnc.io.cells.json_file import to_json
from bnc.io.endings import require_ending
from bnc.report.plan_notes import assumptions, warnings
from bnc.report.plan_tables import HEADERS
from bnc.report.terminal.plan_summary import plan_summary
from bnc.report.terminal.progress import observing
from bnc.report.units import Units
from bnc.study.planning.answer import Answer
from bnc.study.planning.clock import Clock
from bnc.study.planning.inquiry import Inquiry
from bnc.study.planning.questions import read_study
from bnc.study.planning.setting_values import SETTINGS
from bnc.study.planning.units import UNIT_OPTIONS

_OVERLOOKED_SECONDS = 1


def add_arguments(parser: ArgumentParser) -> None:
    """Declares the command's flags."""
    common.add_instance_arguments(parser, for_plan=True)
    add = parser.add_argument_group("questions").add_argument
    add(
        "--settings", metavar="FILE", help="a table of options and scenarios, or `none` (the workbook's sheet Settings)"
    )
    add("--no-scenarios", action="store_true", help="plan only for the first column of the settings")
    add("--curve", metavar="A:B", help="the best cost for each number of hubs from A to B")
    add("--steps", type=int, metavar="N", help="the best plan with at most 0, 1, ... N hubs opened or closed")
    common.add_outage_arguments(add)
    common.add_hub_count_arguments(add)
    add = parser.add_argument_group("limits").add_argument
    add("--time-limit", type=float, metavar="S", help="for the whole command (60)")
    add("--gap", type=float, metavar="G", help="stop this near the best possible (0.001)")
    add("--node-limit", type=int, metavar="N", help="stop each search after N nodes of its tree")
    add("--threads", type=int, metavar="T", help="(all cores)")
    add = parser.add_argument_group("units, which change no number (from the headers)").add_argument
    for name, meaning in UNIT_OPTIONS.items():
        add(flag(name), metavar="WORD", help=meaning)
    add = parser.add_argument_group("output").add_argument
    add("--output", metavar="PATH", help="write the plan as JSON, which `check` and --today read")
    add("--routes", metavar="PATH", help="write the route of every flow, as .csv or .xlsx")
    add("--json", action="store_true", help="print the plan as JSON, in place of the answer")
    add("--quiet", action="store_true", help="show no progress")
    outputs.add_arguments(parser)


def run(arguments: Namespace) -> ExitStatus:
    """Carries the command out, and returns its exit status."""
    clock = Clock()
    require_ending(arguments.output, "json")
    destinations = [arguments.output, *outputs.destinations(arguments, HEADERS)]
    common.check_destinations(destinations, [*common.input_files(arguments), arguments.settings])
    given = {name: value for name, value in vars(arguments).items() if name in SETTINGS and value not in (None, [])}
    given |= common.instance_options(arguments)
    study = read_study(arguments.file, given, arguments.settings, with_scenarios=not arguments.no_scenarios)
    common.check_destinations(destinations, study.files)
    instance = study.plan.instance
    clock.set_limit(study.plan.limits.seconds)
    outputs.require_suitable(arguments, instance)
    clock.reserve = outputs.writing_seconds(arguments, instance)
    if not clock.reserve_fits and clock.reserve > _OVERLOOKED_SECONDS:
        tell(
            f"Writing the files will take about {clock.reserve:.0f} s, so the command will run past --time-limit "
            f"{clock.limit:g}. Most of that is the list of all routes, in --tables and --routes."
        )
    # The answer is to come first, so a log gets no lines of progress, and a screen's are erased.
    quiet = arguments.quiet or not sys.stderr.isatty()
    with holding_signals() as interruption:
        with observing(instance.name, quiet, transient=True, units=Units(instance)) as observers:
            answer = Inquiry(study, clock, arguments.threads, observers).answer(wants_page=bool(arguments.report))
        try:
            _write_files(arguments, answer)
        finally:
            _print(arguments, answer)
        if answer.down_fault and not interruption.requested:
            raise InputError(answer.down_fault)
        return status_after([answer.solution], interruption.requested)


def _write_files(arguments: Namespace, answer: Answer) -> None:
    try:
        if arguments.output:
            write_text(arguments.output, to_json(answer.document()))
    finally:
        outputs.write(arguments, answer.routed if answer.solution.network else None, answer)


def _print(arguments: Namespace, answer: Answer) -> None:
    if arguments.json:
        tell([*warnings(answer), *assumptions(answer)])
        print(to_json(answer.document()), end="", flush=True)
    else:
        print(plan_summary(answer), flush=True)
