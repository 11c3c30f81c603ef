"""`bnc generate`: make a seeded instance."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from bnc.atomic import write_text
from bnc.cli.exit_status import ExitStatus
from bnc.cli.notices import tell
from bnc.data.generator import generate_dataset
from bnc.io.endings import require_ending
from bnc.io.formats.ap_layout import ap_text
from bnc.io.formats.native import native_text


def add_arguments(parser: ArgumentParser) -> None:
    """Declares the command's flags."""
    add = parser.add_argument
    add("--nodes", type=int, default=25, metavar="N", help="how many towns (25)")
    add("--seed", type=int, default=0, metavar="N", help="the same seed gives the same instance (0)")
    add("--clusters", type=int, metavar="K", help="how many regions (about the square root of N)")
    add(
        "--format",
        choices=("json", "ap"),
        help="native JSON, or the AP layout (ap for a .txt output, else json)",
    )
    add("--output", metavar="PATH", help="where to write it (standard output)")


def run(arguments: Namespace) -> ExitStatus:
    """Carries the command out, and returns its exit status."""
    require_ending(arguments.output, "json", "text")
    data = generate_dataset(arguments.nodes, arguments.seed, arguments.clusters)
    layout = arguments.format or ("ap" if Path(arguments.output or "").suffix.lower() == ".txt" else "json")
    text = ap_text(data) if layout == "ap" else native_text(data)
    if arguments.output:
        write_text(arguments.output, text)
        tell([f"Wrote {arguments.output}."])
    else:
        print(text, end="")
    return ExitStatus.OK
