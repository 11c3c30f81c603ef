"""Reference optima and published values, on the public data."""

import json
import re

import numpy as np
import pytest

import bnc
from bench.references import NAMES, agrees
from tests.support import SHARED, needs_public_data

pytestmark = needs_public_data


def read(path):
    return (SHARED / path).read_text() if (SHARED / path).exists() else ""


def small_cases(name, step):
    """Every so many of those on up to 25 nodes. bench.references runs them all."""
    lines = map(json.loads, read(f"reference/{name}.jsonl").splitlines())
    return [line for line in lines if not re.search(r"(ap|cab|tr)([3-9]\d|\d{3})|large/", line["args"])][::step]


REFERENCES = [line for name in NAMES for line in small_cases(name, 4 if name == "expected" else 2)]
P_HUB = re.findall(r"n=(\d+), p=(\d+) :\s+Objective\s+:\s+([\d.]+)", read("data/ap/Solutions-UMApHMP.txt"))


@pytest.mark.parametrize("reference", REFERENCES, ids=lambda line: line["args"])
def test_reference_optimum(reference, cli, monkeypatch):
    monkeypatch.chdir(SHARED)
    solution = cli("solve", *reference["args"].split(), "--json", "--quiet").json
    assert agrees(solution, reference)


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
