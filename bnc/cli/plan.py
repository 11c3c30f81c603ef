"""`bnc plan`: which hubs to open, what that saves, and how sure that is."""

import sys
from argparse import ArgumentParser, Namespace

from bnc.atomic import write_text
from bnc.cli import common, outputs
from bnc.cli.exit_status import ExitStatus, status_after
from bnc.cli.notices import tell
from bnc.data.model import Model
from bnc.engine import Limits
from bnc.engine.stages import holding_signals
from bnc.errors import InputError
from bnc.io.cells.json_file import to_json
from bnc.io.endings import require_ending
from bnc.planner import Question, answer_question, read_question
from bnc.report.plan_notes import assumptions, warnings
from bnc.report.plan_tables import HEADERS
from bnc.report.terminal.plan_summary import plan_summary
from bnc.report.terminal.progress import observing
from bnc.study.planning import defaults
from bnc.study.planning.answer import Answer
from bnc.study.planning.clock import Clock
from bnc.study.planning.planner import Planner

_OVERLOOKED_SECONDS = 1


def add_arguments(parser: ArgumentParser) -> None:
    """Declares the command's flags."""
    common.add_instance_arguments(parser, for_plan=True)
    add = parser.add_argument_group("questions").add_argument
    add("--curve", metavar="A:B", help="the best cost for each number of hubs from A to B")
    add("--steps", type=int, metavar="N", help="the best plan with at most 0, 1, ... N hubs opened or closed")
    common.add_outage_arguments(add)
    common.add_hub_count_arguments(add)
    add = parser.add_argument_group("limits").add_argument
    add("--time-limit", type=float, default=defaults.SECONDS, metavar="S", help="for the whole command (60)")
    add("--gap", type=float, default=defaults.GAP, metavar="G", help="stop this near the best possible (0.001)")
    add("--node-limit", type=int, metavar="N", help="stop each search after N nodes of its tree")
    add("--threads", type=int, metavar="T", help="(all cores)")
    add = parser.add_argument_group("output").add_argument
    add("--output", metavar="PATH", help="write the plan as JSON, which `check` and --today read")
    add("--routes", metavar="PATH", help="write the route of every flow, as .csv or .xlsx")
    add("--json", action="store_true", help="print the plan as JSON, in place of the answer")
    add("--quiet", action="store_true", help="show no progress")
    outputs.add_arguments(parser)


def run(arguments: Namespace) -> ExitStatus:
    """Carries the command out, and returns its exit status."""
    model = Model("expected", hubs=arguments.hubs, min_hubs=arguments.min_hubs, max_hubs=arguments.max_hubs)
    limits = Limits(seconds=arguments.time_limit, nodes=arguments.node_limit, gap=arguments.gap)
    clock = Clock(arguments.time_limit)
    require_ending(arguments.output, "json")
    common.check_destinations(
        [arguments.output, *outputs.destinations(arguments, HEADERS)], common.input_files(arguments)
    )
    options = common.instance_options(arguments) | {"handling": getattr(arguments, "handling", None)}
    instance, today = read_question(arguments.file, options.pop("today", None), options)
    outputs.require_suitable(arguments, instance)
    clock.reserve = outputs.writing_seconds(arguments, instance)
    if not clock.reserve_fits and clock.reserve > _OVERLOOKED_SECONDS:
        tell(
            f"Writing the files will take about {clock.reserve:.0f} s, so the command will run past --time-limit "
            f"{clock.limit:g}. Most of that is the list of all routes, in --tables and --routes."
        )
    question = Question(
        today, arguments.curve, arguments.steps, arguments.down_hub, arguments.down_link, bool(arguments.report)
    )
    # The answer is to come first, so a log gets no lines of progress, and a screen's are erased.
    quiet = arguments.quiet or not sys.stderr.isatty()
    with holding_signals() as interruption:
        with observing(instance.name, quiet, transient=True, plain=True) as observers:
            answer = answer_question(Planner(instance, model, limits, clock, arguments.threads, observers), question)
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
