"""The flags and steps that several commands share. A flag that is not given is left out of the namespace."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from bnc.atomic import require_writable
from bnc.cli.notices import tell
from bnc.data.attributes import ATTRIBUTES, Shape, described
from bnc.data.instance import Instance
from bnc.data.method import CHOICES
from bnc.data.model import MODELS, Model
from bnc.data.options import flag
from bnc.engine import Limits
from bnc.errors import InputError
from bnc.io.bundled import here_or_bundled
from bnc.io.instances import LINK_COST_OPTIONS, OPTIONS, read_with_data
from bnc.io.locating import locate
from bnc.io.read_options import DECIMAL_MARKS, FORMATS, PAIR_DISTANCES, ROADS
from bnc.io.results.stored_solution import StoredSolution, read_solution

# For each shape: how argparse takes it, and what its help begins with.
_FLAG_FORMS: dict[Shape, tuple[dict[str, Any], str]] = {
    Shape.SWITCH: ({"action": "store_true"}, ""),
    Shape.WHOLE: ({"type": int, "metavar": "N"}, ""),
    Shape.NUMBER: ({"type": float, "metavar": "X"}, ""),
    Shape.PER_NODE: ({"metavar": "X"}, "a number, or a file with one for each node: "),
    Shape.PER_LINK: ({"metavar": "X"}, "a number, or a file with one for each link: "),
    Shape.NODES: ({"metavar": "X"}, "A,B,C or a file: "),
    Shape.NETWORK: ({"metavar": "FILE"}, "a solution or a table of links: "),
    Shape.CHOICE: ({"metavar": "X"}, ""),
}


def add_instance_arguments(parser: ArgumentParser, for_plan: bool = False) -> None:
    """The file, and the flags that say how to read it and what things cost. A plan has other defaults."""

    parser.add_argument("file", metavar="FILE", help="the instance")
    titles = dict.fromkeys(attribute.group for attribute in ATTRIBUTES.values())
    groups = {title: parser.add_argument_group(title, argument_default=SUPPRESS) for title in titles}
    for name, attribute in ATTRIBUTES.items():
        form, hint = _FLAG_FORMS[attribute.shape]
        is_shown = attribute.shown_in_plan or not for_plan
        groups[attribute.group].add_argument(
            flag(name), **form, help=hint + described(attribute) if is_shown else SUPPRESS
        )
    if for_plan:
        meaning = "lengthen each link by its hubs' distances to their nearest places; this is no sorting cost"
        groups["instance"].add_argument("--handling", action="store_true", help=meaning)

    add = parser.add_argument_group("reading", argument_default=SUPPRESS).add_argument
    add("--format", choices=FORMATS, help="the layout of a text file, where the file does not settle it")
    add("--node-table", metavar="FILE", help="names, coordinates and hub costs for a table or matrix of flows")
    add(
        "--distances",
        metavar="FILE",
        help="a matrix, table or road network of distances, for a table or matrix of flows",
    )
    add("--drop-unused-nodes", action="store_true", help="leave out the nodes that no flow names")
    add("--roads", choices=ROADS, help="whether a row of a road network also leads back (as the rows suggest)")
    add("--count-rows", action="store_true", help="each row is one unit of flow (where no column could be the flow)")
    add("--skip-incomplete", action="store_true", help="leave out rows with a blank end, or an unknown place")
    add("--pair-distance", choices=PAIR_DISTANCES, help="which counts, where a pair's rows differ (the shortest)")
    add("--sheet", action="append", metavar="ROLE=NAME", help="which sheet to read, as in flow=2025")
    add("--column", action="append", metavar="ROLE=NAME", help="which column to read, as in flow=Tonnes")
    add("--decimal", choices=DECIMAL_MARKS, help="the decimal mark, where the numbers do not show it")
    add("--encoding", metavar="NAME", help="the code page of a file that is not Unicode (cp1252)")


def add_model_arguments(parser: ArgumentParser) -> None:
    """The flags that choose the protection and the number of hubs."""
    add = parser.add_argument_group("model", argument_default=SUPPRESS).add_argument
    add("--model", choices=MODELS, help="the protection (lambda)")
    add("--lambda", type=int, metavar="L", help="links across every cut, a loop counting as one (2)")
    add("--beta", type=float, metavar="B", help="a backup path is taken to cost 1 + B times the primary (1)")
    add_hub_count_arguments(add)


def add_hub_count_arguments(add: Callable[..., object]) -> None:
    """The flags that fix the number of hubs, or give it a range."""
    add("--hubs", type=int, metavar="P", help="open exactly P hubs")
    add("--min-hubs", type=int, metavar="N", help="open at least N hubs")
    add("--max-hubs", type=int, metavar="N", help="open at most N hubs")


def add_outage_arguments(add: Callable[..., object]) -> None:
    """The flags that take hubs and links down."""
    add("--down-hub", action="append", default=[], metavar="A", help="what if this hub is down? May be repeated")
    add("--down-link", action="append", default=[], metavar="A,B", help="likewise a link")


def add_paper_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the paper's formulation", argument_default=SUPPRESS).add_argument
    add("--linearization", choices=CHOICES["linearization"], help="for backup (auto: by the distinct probabilities)")
    add("--strengthen", action="store_true", help="add the rows that bound each hub's use by each commodity")


def add_limit_arguments(parser: ArgumentParser, title: str = "limits") -> None:
    """The flags that end a search early."""
    add = parser.add_argument_group(title).add_argument
    add("--time-limit", type=float, metavar="S", help="stop after S seconds")
    add("--node-limit", type=int, metavar="N", help="stop after N nodes of the tree")
    add(
        "--gap",
        type=float,
        default=Limits.gap,
        metavar="G",
        help="stop within this relative gap (1e-6; expected: 1e-4)",
    )


def instance_options(arguments: Namespace) -> dict[str, Any]:
    """The instance's flags that were given, as `read_instance` takes them."""
    options = {name: value for name, value in vars(arguments).items() if name in OPTIONS}
    for name in options.keys() & {"sheet", "column"}:
        options[name] = _by_role(options[name], name)
    return options


def _by_role(choices: list[str], option: str) -> dict[str, str | None]:
    """From ROLE=NAME. One without a name is refused where the roles are known."""
    chosen: dict[str, str | None] = {}
    for choice in choices:
        given, equals, title = choice.partition("=")
        role = given.strip().lower().replace("-", "_")
        if chosen.setdefault(role, title if equals else None) not in (title, None):
            remedy = (
                ", and the flow in the other direction as back_flow" if (option, role) == ("column", "flow") else ""
            )
            raise InputError(
                f"{flag(option)} names both {chosen[role]!r} and {title!r} as the {role}; give one{remedy}"
            )
    return chosen


def load_instance(arguments: Namespace, stored: StoredSolution | None = None) -> Instance:
    """Flags take precedence over the options that a solution records."""
    given = instance_options(arguments)
    recorded = {name: value for name, value in (stored.options if stored else {}).items() if name in OPTIONS}
    if given.keys() & LINK_COST_OPTIONS:
        recorded = {name: value for name, value in recorded.items() if name not in LINK_COST_OPTIONS}
    try:
        instance = read_with_data(locate(arguments.file, tell), recorded | given)[0]
    except InputError as error:
        if stored and recorded:
            raise InputError(f"{error} (under the options that {stored.source} records; flags replace them)") from None
        raise
    return with_notices_of(stored, instance) if stored else instance


def with_notices_of(stored: StoredSolution, instance: Instance) -> Instance:
    """Says what was assumed in reading a typed network. A solution of another instance is found out later."""
    if "status" in stored.document:
        return instance
    return replace(instance, notices=stored.with_reading_notices(instance.notices, instance, "the network"))


def load_network(path: str) -> StoredSolution:
    """Reads a solution or a typed network, here or among the bundled files."""
    return read_solution(here_or_bundled(path))


def limits_from(arguments: Namespace) -> Limits:
    return Limits(seconds=arguments.time_limit, nodes=arguments.node_limit, gap=arguments.gap)


def model_from(arguments: Namespace, stored: StoredSolution | None = None) -> Model:
    """Flags take precedence over the model that a solution records. Says which flags have no effect."""
    model = Model.from_options({**(stored.options if stored else {}), **vars(arguments)})
    tell(f"--{name} has no effect on the {model.kind} model." for name in vars(arguments) if not model.takes(name))
    return model


def check_destinations(outputs: Iterable[str | None], inputs: Iterable[object]) -> None:
    """Before any work: every output can be written, and none replaces an input or another output."""
    taken = {Path(path).resolve() for path in inputs if isinstance(path, str)}
    for path in outputs:
        if path is not None:
            require_writable(path)
            if Path(path).resolve() in taken:
                raise InputError(f"{path}: this command already reads or writes that file; choose another name")
            taken.add(Path(path).resolve())


def input_files(arguments: Namespace) -> list[object]:
    """Every argument that may name a file to be read."""
    return [getattr(arguments, name, None) for name in ("file", "solution", *OPTIONS)]
