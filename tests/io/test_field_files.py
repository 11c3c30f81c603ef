"""Files as the field has them: each kind that was misread or refused, with its right reading."""

import gzip
import json
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from bnc import InputError, make_instance, read_instance
from tests.support import DATA

FIELD = DATA / "field"
CASES = [json.loads(line) for line in (FIELD / "cases.jsonl").read_text().splitlines()]
TRIANGLE = "from,to,flow\nA,B,1\nB,C,2\nC,A,3\n"


def noticed(instance, words):
    return any(words in notice for notice in instance.notices)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["kind"])
def test_field_cases(case, cli, monkeypatch, tmp_path):
    monkeypatch.chdir(FIELD)
    result = cli("info", *case["args"].split(), "--output", tmp_path / "read.json")
    if case["want"] == "refuse" or (case["want"] == "read or refuse" and result.status):
        assert result.status == 2 and case["message_names"] in result.err
    elif case["want"] == "notice":
        assert result.status == 0 and case["message_names"] in result.out
    else:
        assert result.status == 0, result.err
        instance = read_instance(tmp_path / "read.json")
        assert (instance.n, instance.flow.sum()) == (case["nodes"], case["total_flow"])
        assert instance.distance[0, 1] == pytest.approx(case["distance_1_2"], rel=1e-5)


@pytest.mark.parametrize(("roads", "distance"), [(None, 12.7), ("one-way", 12.7), ("two-way", 4.4)])
def test_the_flag_settles_one_way_roads(roads, distance):
    instance = read_instance(FIELD / "directed_flows.csv", distances=FIELD / "directed_rows_links.csv", roads=roads)
    assert instance.distance[0, 1] == pytest.approx(distance)


def test_roads_know_zones_by_their_node_ids(write):
    roads = write("from_node_id,to_node_id,length\n2,1,5\n1,4,6\n4,5,1\n5,7,1\n", "roads.csv")
    instance = read_instance(FIELD / "zone_ids_demand.csv", node_table=FIELD / "zone_ids_nodes.csv", distances=roads)
    assert instance.distance[0].tolist() == [0, 11, 12, 13]


def geojson(write, points, crs=None, **feature):
    features = [
        {"type": "Feature", "properties": {"ID": name}, "geometry": {"type": "Point", "coordinates": point}, **feature}
        for name, point in zip("ABC", points, strict=True)
    ]
    system = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return write(json.dumps({"type": "FeatureCollection", **system, "features": features}), "nodes.geojson")


@pytest.mark.parametrize("crs", ["EPSG:4283", "urn:ogc:def:crs:OGC:1.3:CRS83", "EPSG:4759"])
def test_degrees_under_other_names(crs, write):
    nodes = geojson(write, [[151.2, -33.9], [145.0, -37.8], [153.0, -27.5]], crs, id=7)
    assert 700 < read_instance(write(TRIANGLE, "flows.csv"), node_table=nodes).distance[0, 1] < 720


def test_a_drawing_grid_is_not_degrees(write):
    text = "NODES (\n A ( 10.00 10.00 )\n B ( 13.00 14.00 )\n)\nDEMANDS (\n D ( A B ) 1 5.0 UNLIMITED\n)\n"
    instance = read_instance(write(text))
    assert instance.distance[0, 1] == 5 and noticed(instance, "--column longitude=x")


def test_a_bare_stream_that_fits_two_layouts(write):
    pairs = "3\n" + "".join(f"{i + j + 1} {abs(i - j)}\n" for i in range(3) for j in range(3))
    with pytest.raises(InputError, match="two layouts"):
        read_instance(write(pairs))
    assert noticed(read_instance(write(" ".join(map(str, [5, *range(11, 46)])))), "--format")


@pytest.mark.parametrize("header", ["", "Node X Y\n", "Node X Y ;\n"])
@pytest.mark.parametrize("ending", ["", " ;"])
def test_tntp_trips_links_and_nodes(header, ending, write):
    trips = write("<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n2 : 5;\n", "trips.tntp")
    links = "<NUMBER OF LINKS> 5\n<FIRST THRU NODE> 3\n<END OF METADATA>\n"
    links += "1 3 9 1;\n3 2 9 2;\n2 3 9 4;\n3 1 9 8;\n4 3 9 1;\n"
    nodes = write(header + "".join(f"{node} {node}00 700{ending}\n" for node in range(1, 5)), "node.tntp")
    instance = read_instance(trips, distances=write(links, "net.tntp"), node_table=nodes)
    assert instance.distance.tolist() == [[0, 3], [12, 0]] and instance.coordinates[1].tolist() == [200, 700]


def test_rent_and_an_existing_hub_that_is_no_candidate(write):
    nodes = "name,x,y,Hub rent (USD/day),candidate,existing\nA,0,0,5,yes,no\nB,3,4,6,no,yes\nC,6,8,7,no,no\n"
    instance = read_instance(write(TRIANGLE, "flows.csv"), node_table=write(nodes, "nodes.csv"))
    assert instance.hub_cost.tolist() == [5, 6, 7] and instance.restrictions.candidates == (0, 1)


def test_a_pivot_whose_origins_are_not_its_destinations(write):
    nodes = write("name,x,y\nA,0,0\nB,3,4\nC,6,8\n", "nodes.csv")
    instance = read_instance(write(",A,B,C\nC,1,,0\nB,2,0,3\n", "flows.csv"), node_table=nodes)
    assert instance.flow.tolist() == [[0, 0, 0], [2, 0, 3], [1, 0, 0]]


@pytest.mark.parametrize("seed", range(5))
def test_infinite_distances_are_shortest_ways(seed):
    random = np.random.default_rng(seed)
    distance = np.where(random.random((8, 8)) < 0.3, np.inf, random.uniform(1, 9, (8, 8)))
    np.fill_diagonal(distance, 0)
    graph = nx.DiGraph((i, j, {"weight": distance[i, j]}) for i, j in np.argwhere(np.isfinite(distance)).tolist())
    expected = np.where(np.isinf(distance), nx.floyd_warshall_numpy(graph, range(8)), distance)
    assert make_instance(distance, np.ones((8, 8))).distance == pytest.approx(expected)


def test_a_node_that_nothing_leads_to(write):
    with pytest.raises(InputError, match=r"rows\.csv: the distance from A to C is infinite.*give one"):
        read_instance(write("from,to,flow,km\nA,B,1,4\nB,C,2,inf\nC,A,3,inf\n", "rows.csv"))


def test_the_default_hub_cost_warns_where_it_decides():
    distance = np.ones((5, 5)) - np.eye(5)
    assert not noticed(make_instance(distance, distance), "Give --hub-costs")
    assert noticed(make_instance(distance, distance, unit_cost=0.001), "ignores --unit-cost")
    far = distance.copy()
    far[0, 1] = 1e9
    assert noticed(make_instance(far, distance), "most of the default hub cost")


def test_limits_apply_to_what_is_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr("bnc.io.cells.unpacking.MAX_FILE_BYTES", 1000)
    (tmp_path / "big.gz").write_bytes(gzip.compress(b"0" * 2000))
    with zipfile.ZipFile(tmp_path / "big.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", "0" * 600)
        archive.writestr("b.csv", "0" * 600)
    for name in ("big.gz", "big.zip"):
        with pytest.raises(InputError, match="unpacks to more"):
            read_instance(tmp_path / name)


def test_one_table_of_an_archive_can_be_chosen():
    assert read_instance(FIELD / "compressed_two_tables.zip", sheet={"flow": "winter"}).flow.any()


def test_an_unnamed_index_of_ids_labels_the_rows():
    flows = pd.DataFrame({"from": [1, 2, 3], "to": [2, 3, 1], "flow": [1, 2, 3]})
    distance = pd.DataFrame([[0, 3, 9], [3, 0, 6], [9, 6, 0]], index=[1, 2, 3], columns=[1, 2, 3])
    assert read_instance(flows, distances=distance.loc[[1, 3, 2]]).distance.tolist() == distance.to_numpy().tolist()
    instance = read_instance(flows[::-1], node_table=pd.DataFrame({"x": [9, 0, 3], "y": 0}, index=[3, 1, 2]))
    assert instance.distance[instance.node("1"), instance.node("2")] == 3 and instance.direct_cost == 3 + 12 + 27


def test_long_ids_stay_apart():
    first = 617700169958293503
    flows = pd.DataFrame({"from": [first], "to": [first + 1], "flow": [1.5], "km": [2.5]})
    assert read_instance(flows, open_hubs=[first + 1]).restrictions.open_hubs == (1,)
    with pytest.raises(InputError, match="loses its last digits"):
        read_instance(flows.astype(float))


def test_a_pivot_table_with_an_empty_diagonal():
    rows = pd.DataFrame({"a": list("AB"), "b": list("BA"), "flow": [1, 2], "km": [5, 6]})
    instance = make_instance(*(rows.pivot_table(name, "a", "b") for name in ("km", "flow")))
    assert instance.flow.tolist() == [[0, 1], [2, 0]] and instance.distance.tolist() == [[0, 5], [6, 0]]
