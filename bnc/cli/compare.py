"""`bnc compare`: solve every model, and weigh their protection against its price."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
from pathlib import Path

from bnc.cli import common, outputs
from bnc.cli.exit_status import ExitStatus, status_after
from bnc.cli.notices import tell
from bnc.cli.simulate import add_trial_arguments, trials_from
from bnc.data.measures import OPERATING_MEANING
from bnc.errors import InputError
from bnc.extras import require_extra
from bnc.io.cells.json_file import to_json
from bnc.report import findings, text_tables
from bnc.report.terminal.printing import print_paragraphs, print_tables
from bnc.report.terminal.progress import observing
from bnc.study.comparing.comparison import Comparison, compare
from bnc.study.comparing.documents import comparison_document


def add_arguments(parser: ArgumentParser) -> None:
    """Declares the command's flags."""
    common.add_instance_arguments(parser)
    add = parser.add_argument_group("models").add_argument
    add("--lambdas", "--lambda", type=_numbers, nargs="+", metavar="L", help="the values of λ (2,3,4)")
    add("--beta", type=float, default=1.0, metavar="B", help="for the lambda models (1)")
    add("--expected", action="store_true", help="add the design of least expected cost")
    common.add_hub_count_arguments(add)
    add(
        "--network",
        type=_named_file,
        action="append",
        default=[],
        metavar="NAME=FILE",
        help="your own; may be repeated",
    )
    add("--threads", type=int, metavar="T", help="for the routing cuts (all cores)")
    common.add_limit_arguments(parser, "limits, for each model")
    add_trial_arguments(parser)
    add = parser.add_argument_group("output").add_argument
    add("--report", metavar="HTML", help="write a self-contained page with pictures")
    add("--plot", metavar="IMAGE", help="draw each distinct network, as png, svg or pdf")
    add("--json", action="store_true", help="print the comparison as JSON")
    add("--quiet", action="store_true", help="show no progress")


def run(arguments: Namespace) -> ExitStatus:
    """Carries the command out, and returns its exit status."""
    limits = common.limits_from(arguments)
    trials = trials_from(arguments)
    if arguments.report:
        require_extra("matplotlib", "plot", "--report")
    files = dict(arguments.network)
    if len(files) < len(arguments.network):
        raise InputError("--network: two networks have one name; give each its own, as NAME=FILE")
    common.check_destinations(
        outputs.picture_destinations(arguments), [*common.input_files(arguments), *files.values()]
    )
    stored = {name: common.load_network(file) for name, file in files.items()}
    instance = common.load_instance(arguments)
    for each in stored.values():
        instance = common.with_notices_of(each, instance)
    warnings = tuple(
        warning
        for each in stored.values()
        for warning in (*each.loop_warnings(instance), *each.spoke_notices(instance))
    )
    instance = replace(instance, notices=(*instance.notices, *warnings))
    tell(instance.notices)
    comparison = compare(
        instance,
        lambdas=[lam for listed in arguments.lambdas or [[2, 3, 4]] for lam in listed],
        beta=arguments.beta,
        hubs=arguments.hubs,
        min_hubs=arguments.min_hubs,
        max_hubs=arguments.max_hubs,
        expected=arguments.expected,
        networks={name: each.network(instance) for name, each in stored.items()},
        limits=limits,
        trials=trials,
        threads=arguments.threads,
        watch=lambda model: observing(f"{instance.name}, {model.label}", arguments.quiet, transient=True),
    )
    try:
        _draw(comparison, arguments)
    finally:
        if arguments.json:
            print(to_json(comparison_document(comparison)), end="")
        else:
            _print(comparison)
        tell(findings.warnings(comparison))
    return status_after([design.solution for design in comparison.designs if design.solution])


def _print(comparison: Comparison) -> None:
    print_tables([text_tables.network_table(comparison)])
    print_paragraphs(
        f"{design.name}: {text_tables.describe_status(design, at_length=True)}."
        for design in comparison.designs
        if not design.network
    )
    if comparison.ranking:
        print_tables([text_tables.design_table(comparison), text_tables.cheapest_table(comparison)])
        print_paragraphs(
            [OPERATING_MEANING, text_tables.PHI_MEANING, *findings.answers(comparison), *findings.remarks(comparison)]
        )


def _draw(comparison: Comparison, arguments: Namespace) -> None:
    if arguments.report or arguments.plot:
        outputs.tell_of_fonts(comparison.instance)
    if arguments.report:
        from bnc.report.pages.comparison_page import write_comparison_page

        write_comparison_page(comparison, arguments.report)
        tell(f"Wrote {arguments.report}.")
    if arguments.plot and comparison.ranking:
        from bnc.report.figures.plotting import plot
        from bnc.report.figures.style import save_figure

        save_figure(plot(comparison), arguments.plot)
        tell(f"Wrote {arguments.plot}.")


def _named_file(text: str) -> tuple[str, str]:
    name, equals, file = text.partition("=")
    return (name or Path(file).stem, file) if equals else (Path(text).stem, text)


def _numbers(text: str) -> list[int]:
    try:
        return [int(part) for part in text.split(",")]
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a list of whole numbers, such as 2,3,4") from None
