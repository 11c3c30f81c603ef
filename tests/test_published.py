"""Reference optima and published values, on the public data."""

import json
import re

import numpy as np
import pytest

import bnc
from tests.support import SHARED, needs_public_data

pytestmark = needs_public_data


def read(path):
    return (SHARED / path).read_text() if (SHARED / path).exists() else ""


REFERENCES = [
    json.loads(line) for name in ("optima", "restricted") for line in read(f"reference/{name}.jsonl").splitlines()
]
P_HUB = re.findall(r"n=(\d+), p=(\d+) :\s+Objective\s+:\s+([\d.]+)", read("data/ap/Solutions-UMApHMP.txt"))


@pytest.mark.parametrize("reference", REFERENCES, ids=lambda line: line["args"])
def test_reference_optimum(reference, cli, monkeypatch):
    monkeypatch.chdir(SHARED)
    solution = cli("solve", *reference["args"].split(), "--json", "--quiet").json
    assert solution["status"] == "optimal"
    assert solution["objective"] == pytest.approx(reference["objective"], rel=2e-6)


@pytest.mark.parametrize(
    "line", read("reference/expected.jsonl").splitlines(), ids=lambda line: str(json.loads(line)["objective"])
)
def test_expected_reference(line, cli, monkeypatch):
    monkeypatch.chdir(SHARED)
    reference = json.loads(line)
    solution = cli("solve", *reference["args"].split(), "--json", "--quiet").json
    assert solution["status"] == "optimal" and solution["bound"] <= reference["objective"] * (1 + 1e-7)
    assert solution["objective"] >= reference.get("bound", reference["objective"]) * (1 - 1e-7)


SPOKES = [json.loads(line) for line in read("reference/spokes.jsonl").splitlines()]
SINGLE = [json.loads(line) for line in read("reference/published-single.jsonl").splitlines()]


@pytest.mark.parametrize(
    "reference", SPOKES + [line for line in SINGLE if line["source"] == "OR-Library"], ids=lambda line: line["args"]
)
def test_optimum_with_spokes(reference, cli, monkeypatch):
    monkeypatch.chdir(SHARED)
    solution = cli("solve", *reference["args"].split(), "--json", "--quiet").json
    assert solution["status"] == "optimal" and solution["bound"] <= reference["objective"] * (1 + 2e-6)
    assert solution["objective"] >= reference["objective"] * (1 - 2e-6)


def test_all_published_p_hub_values_are_covered():
    assert len(P_HUB) == 19


@pytest.mark.parametrize(("n", "p", "value"), P_HUB)
def test_published_p_hub_optimum(n, p, value, cli):
    flags = "--alpha 0.75 --collection 3 --distribution 2 --no-handling --hub-costs 0 --link-costs 0 --json --quiet"
    solution = cli("solve", SHARED / f"data/ap/ap{n}.txt", "--model", "unprotected", "--hubs", p, *flags.split()).json
    assert solution["objective"] == pytest.approx(float(value), abs=0.02)


@pytest.mark.parametrize(
    ("alpha", "cell"), [(0.2, (2.94, 5.47, 2.59)), (0.5, (2.35, 3.71, 2.35)), (0.8, (2.29, 2.41, 2.29))]
)
def test_the_papers_cab10_backup_cells(alpha, cell):
    """Mean hubs, links and loops over its 17 failure matrices."""
    failures = [*(SHARED / "data/failure").glob("Prob*N10[P_]*"), 0.1, 0.3]
    options = {"nodes": 10, "normalize_flows": True, "hub_costs": 100, "alpha": alpha}
    instances = [bnc.read_instance(SHARED / "data/cab/cab25.txt", failure=each, **options) for each in failures]
    networks = [bnc.solve(instance, bnc.Model("backup")).network for instance in instances]
    counts = [(len(network.hubs), len(network.links), network.loops) for network in networks]
    assert len(counts) == 17
    assert np.mean(counts, axis=0) == pytest.approx(cell, abs=0.005)
