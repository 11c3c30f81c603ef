"""Reference optima and published values, on the public data."""

import json
import re

import pytest

from tests.support import SHARED, needs_public_data

pytestmark = needs_public_data
GROUPS = {"small", "lambda", "unprotected"}


def read(path):
    return (SHARED / path).read_text() if (SHARED / path).exists() else ""


REFERENCES = [line for line in map(json.loads, read("reference/optima.jsonl").splitlines()) if line["group"] in GROUPS]
P_HUB = re.findall(r"n=(\d+), p=(\d+) :\s+Objective\s+:\s+([\d.]+)", read("data/ap/Solutions-UMApHMP.txt"))


@pytest.mark.parametrize("reference", REFERENCES, ids=lambda line: line["args"])
def test_reference_optimum(reference, cli, monkeypatch):
    monkeypatch.chdir(SHARED)
    solution = cli("solve", *reference["args"].split(), "--json", "--quiet").json
    assert solution["status"] == "optimal"
    assert solution["objective"] == pytest.approx(reference["objective"], rel=2e-6)


def test_all_published_p_hub_values_are_covered():
    assert len(P_HUB) == 19


@pytest.mark.parametrize(("n", "p", "value"), P_HUB)
def test_published_p_hub_optimum(n, p, value, cli):
    flags = "--alpha 0.75 --collection 3 --distribution 2 --no-handling --hub-costs 0 --link-costs 0 --json --quiet"
    solution = cli("solve", SHARED / f"data/ap/ap{n}.txt", "--model", "unprotected", "--hubs", p, *flags.split()).json
    assert solution["objective"] == pytest.approx(float(value), abs=0.02)
