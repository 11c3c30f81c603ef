import json

import numpy as np
import pytest

from bnc import read_instance
from tests.support import SHARED, needs_public_data

pytestmark = needs_public_data
DATA = SHARED / "data"


@pytest.mark.parametrize(
    ("file", "options", "twin"),
    [
        ("other/CAB25-3-2.txt", {"format": "flow-distance"}, "cab/cab25.txt"),
        ("other/cab25-matrices.txt", {"format": "flow-distance", "distance_scale": 1e-4}, "cab/cab25.txt"),
        ("other/Turkish_large.in", {"format": "distance-flow"}, "tr/tr81.json"),
        ("tr/tr81.xlsx", {"sheet": {"flow": "flow_original"}}, "tr/tr81.json"),
        ("other/ap10ll.txt", {}, "ap/ap10.txt"),
        ("other/ap25T", {}, "ap/ap25.txt"),
    ],
)
def test_layouts_of_the_same_data_agree(file, options, twin):
    instance, expected = read_instance(DATA / file, **options), read_instance(DATA / twin)
    assert np.allclose(instance.flow, expected.flow, atol=0.51) and np.allclose(instance.distance, expected.distance)
    if file.endswith("xlsx"):
        assert instance.names == expected.names
        assert np.allclose(instance.link_cost, expected.link_cost) and np.allclose(instance.hub_cost, expected.hub_cost)


@pytest.mark.parametrize(
    ("file", "options", "n"),
    [
        ("other/InputDataHubSmallInstance.xlsx", {}, 8),
        ("other/packages_small.csv", {"node_table": DATA / "other/cities_small.csv"}, 17),
        ("other/SiouxFalls_trips.tntp", {"node_table": DATA / "other/SiouxFalls_node.tntp"}, 24),
        ("other/SiouxFalls_trips.tntp", {"distances": DATA / "other/SiouxFalls_net.tntp"}, 24),
        ("other/polska.txt", {}, 12),
        ("cab/cab100.txt", {}, 100),
        ("large/250IIIi.txt", {}, 250),
        ("large/500IIIi.txt", {}, 500),
        *((f"ap/ap{n}.txt", {"hub_costs": DATA / f"ap/FcostT.{n}"}, n) for n in (10, 20, 25, 40, 50, 100, 200)),
    ],
)
def test_other_files_are_read(file, options, n):
    assert read_instance(DATA / file, **options).n == n


def test_every_failure_matrix_equals_numpys_reading():
    for path in (DATA / "failure").iterdir():
        expected = np.loadtxt(path)
        instance = read_instance(DATA / "ap/ap50.txt", nodes=len(expected), failure=path)
        assert np.allclose(instance.failure, (expected + expected.T) / 2)


def test_hub_costs_in_other_units_draw_a_warning():
    assert any("units look wrong" in notice for notice in read_instance(DATA / "other/ap25T").notices)


CASES = SHARED / "inputs/cases.jsonl"


@pytest.mark.parametrize("line", CASES.read_text().splitlines() if CASES.exists() else [], ids=lambda line: line[10:60])
def test_files_that_were_misread(line, cli, monkeypatch, tmp_path):
    monkeypatch.chdir(CASES.parent)
    case = json.loads(line)
    done = cli("info", *case["args"].split(), "--output", tmp_path / "read.json")
    assert ("refuse" in case["want"]) if done.status else (case["want"] != "refuse")
    assert case.get("message_names", "") in " ".join((done.out + done.err).split())
    if "nodes" in case and not done.status:
        read = read_instance(tmp_path / "read.json")
        facts = case["nodes"], case["total_flow"], case["distance_1_2"]
        assert (read.n, read.flow.sum(), read.distance[0, 1]) == pytest.approx(facts)
