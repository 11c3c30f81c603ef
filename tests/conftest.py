from contextlib import ExitStack
from dataclasses import dataclass

import pytest
from hypothesis import settings

from bnc.cli.main import main
from bnc.models.tuning import tuned
from tests.support import strict_json

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@dataclass
class Finished:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return strict_json(self.out)


@pytest.fixture
def cli(capsys):
    """Runs a command in this process."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Finished(status, *capsys.readouterr())

    return run


@pytest.fixture
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def tune():
    """Sets tuning figures for the rest of the test."""
    with ExitStack() as stack:
        yield lambda changes: stack.enter_context(tuned(changes))
