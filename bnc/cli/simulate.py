"""`bnc simulate`: let links and hubs fail, and see what is left."""

from argparse import ArgumentParser, Namespace

from bnc.cli import common
from bnc.cli.exit_status import ExitStatus
from bnc.cli.notices import tell
from bnc.errors import InputError
from bnc.io.cells.json_file import to_json
from bnc.report.terminal.printing import print_paragraphs, print_tables
from bnc.report.text_tables import INTACT_MEANING, simulation_tables
from bnc.study.comparing.documents import simulation_document
from bnc.study.failures.scenarios import SCENARIOS
from bnc.study.failures.simulation import Trials, simulate
from bnc.verify.checker import require_usable


def add_arguments(parser: ArgumentParser) -> None:
    """Declares the command's flags."""
    common.add_instance_arguments(parser)
    parser.add_argument(
        "solution", metavar="SOLUTION", help="from solve, JSON with only hubs and links, or a table of links"
    )
    add_trial_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the results as JSON")


def add_trial_arguments(parser: ArgumentParser) -> None:
    """The flags that choose the failure scenarios and their samples."""
    add = parser.add_argument_group("failures").add_argument
    add(
        "--scenario",
        action="append",
        type=str.lower,
        choices=[*SCENARIOS, "all"],
        help="may be repeated (all: joint only with hub failures)",
    )
    add("--runs", type=int, default=Trials.runs, metavar="N", help="samples for each scenario (10000)")
    add("--gamma", type=float, default=Trials.gamma, help="in fs4, the failed share that brings a hub down (0.75)")
    add("--sample", action="store_true", help="sample even where the outcomes could be enumerated")


def trials_from(arguments: Namespace) -> Trials:
    """With "all", the joint scenario runs only where the instance has hub failures."""
    chosen = arguments.scenario or ["all"]
    named = tuple(name for name in SCENARIOS if name in chosen or "all" in chosen)
    return Trials(
        scenarios=Trials.scenarios if "all" in chosen and "joint" not in chosen else named,
        runs=arguments.runs,
        gamma=arguments.gamma,
        seed=getattr(arguments, "seed", 0),
        sample=arguments.sample,
    )


def run(arguments: Namespace) -> ExitStatus:
    """Carries the command out, and returns its exit status."""
    trials = trials_from(arguments)
    stored = common.load_network(arguments.solution)
    if "seed" in arguments and "failure" not in arguments:
        # Here the seed is for the samples. It must not redraw the probabilities that were solved for.
        del arguments.seed
    instance = common.load_instance(arguments, stored)
    if parts := stored.foreign_parts(instance):
        difference = f"{stored.source} was solved with other {', '.join(parts)}"
        if "nodes" in parts or not common.instance_options(arguments):
            raise InputError(f"{difference} than {arguments.file} has; give the instance that it belongs to")
        tell([f"{difference}."])
    network = stored.network(instance)
    require_usable(instance, network, stored.source)
    tell([*instance.notices, *stored.loop_warnings(instance), *stored.spoke_notices(instance)])
    if instance.link_vehicle:
        tell("The vehicles' empty space counts only in the joint scenario's expected routing cost.")
    simulation = simulate(instance, network, trials)
    if arguments.json:
        print(to_json(simulation_document(simulation)), end="")
    else:
        print_tables(simulation_tables(instance, simulation))
        print_paragraphs([INTACT_MEANING])
    return ExitStatus.OK
