"""`bnc plan`: which hubs to open, what that saves, and how sure that is."""

import sys
import time
from argparse import ArgumentParser, Namespace

from bnc.atomic import write_text
from bnc.cli import common, outputs
from bnc.cli.exit_status import ExitStatus, status_after
from bnc.cli.notices import tell
from bnc.data.model import Model
from bnc.engine import Limits
from bnc.errors import InputError
from bnc.extras import require_extra
from bnc.io.cells.json_file import to_json
from bnc.io.endings import require_ending
from bnc.io.results.routes_file import write_routes
from bnc.io.results.table_files import table_destinations, write_tables
from bnc.planner import answer_question, read_question
from bnc.report import plan_words
from bnc.report.plan_tables import HEADERS, plan_sheets
from bnc.report.terminal.plan_summary import plan_summary
from bnc.report.terminal.progress import observing
from bnc.study.planning import defaults
from bnc.study.planning.answer import Answer
from bnc.study.planning.planner import Planner


def add_arguments(parser: ArgumentParser) -> None:
    """Declares the command's flags."""
    common.add_instance_arguments(parser, for_plan=True)
    add = parser.add_argument_group("questions").add_argument
    add("--today", metavar="NETWORK", help="today's network, to compare with: a table of links, or an earlier plan")
    add("--curve", metavar="A:B", help="the best cost for each number of hubs from A to B")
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
    started = time.perf_counter()
    model = Model("expected", hubs=arguments.hubs, min_hubs=arguments.min_hubs, max_hubs=arguments.max_hubs)
    limits = Limits(seconds=arguments.time_limit, nodes=arguments.node_limit, gap=arguments.gap)
    common.check_destinations(_destinations(arguments), [*common.input_files(arguments), arguments.today])
    options = common.instance_options(arguments) | {"handling": getattr(arguments, "handling", None)}
    instance, today = read_question(arguments.file, arguments.today, options)
    outputs.require_suitable(arguments, instance)
    # The answer is to come first, so a log gets no lines of progress, and a screen's are erased.
    with observing(instance.name, arguments.quiet or not sys.stderr.isatty(), transient=True) as observers:
        planner = Planner(instance, model, limits, started, arguments.threads, observers)
        questions = arguments.curve, bool(arguments.report), arguments.down_hub, arguments.down_link
        answer = answer_question(planner, today, *questions)
    if arguments.json:
        tell([*plan_words.warnings(answer), *plan_words.assumptions(answer)])
        print(to_json(answer.document()), end="", flush=True)
    else:
        print(plan_summary(answer), flush=True)
    _write_files(arguments, answer)
    if answer.down_fault:
        raise InputError(answer.down_fault)
    return status_after([answer.solution])


def _destinations(arguments: Namespace) -> list[str | None]:
    """Refuses what could not be written, before any work is spent."""
    require_ending(arguments.output, "json")
    require_ending(arguments.report, "html")
    require_ending(arguments.geojson, "geojson")
    outputs.require_routes_file(arguments.routes)
    if arguments.report:
        require_extra("jinja2", "page", "--report")
    files = [arguments.output, arguments.routes, arguments.geojson, arguments.report]
    files += outputs.picture_destinations(Namespace(plot=arguments.plot, report=None))
    return files + list(map(str, table_destinations(arguments.tables, HEADERS) if arguments.tables else ()))


def _write_files(arguments: Namespace, answer: Answer) -> None:
    if arguments.output:
        write_text(arguments.output, to_json(answer.document()))
    if answer.solution.network is None:
        outputs.write(arguments, None)
        return
    if arguments.routes:
        write_routes(answer.instance, answer.routed.routes, arguments.routes)
    if arguments.tables:
        write_tables(plan_sheets(answer), arguments.tables)
    if arguments.report:
        from bnc.report.pages.plan_page import plan_page

        write_text(arguments.report, plan_page(answer))
    # The map and the GeoJSON are those of `solve`.
    outputs.write(Namespace(geojson=arguments.geojson, plot=arguments.plot, tables=None, report=None), answer.routed)
