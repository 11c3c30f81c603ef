"""`bnc export`: write the paper's formulation as an LP or MPS file."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from bnc.cli import common
from bnc.cli.exit_status import ExitStatus
from bnc.cli.notices import tell
from bnc.data.method import Method
from bnc.io.results.model_file import CUTSET_WARNING, write_model


def add_arguments(parser: ArgumentParser) -> None:
    """Declares the command's flags."""
    common.add_instance_arguments(parser)
    common.add_model_arguments(parser)
    common.add_paper_arguments(parser)
    parser.add_argument("--output", metavar="PATH", help="ending in .lp or .mps (the instance's name, with .lp)")


def run(arguments: Namespace) -> ExitStatus:
    """Carries the command out, and returns its exit status."""
    model = common.model_from(arguments)
    method = Method.from_options(vars(arguments) | {"formulation": "paper"})
    output = arguments.output or Path(arguments.file).stem + ".lp"
    common.check_destinations([output], common.input_files(arguments))
    instance = common.load_instance(arguments)
    tell(instance.notices)
    if write_model(instance, model, method, output):
        tell([CUTSET_WARNING])
    print(output)
    return ExitStatus.OK
