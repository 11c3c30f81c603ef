"""Pairs, blocks, TNTP, SNDlib and GeoJSON, and the formats that are only named."""

import networkx as nx
import numpy as np
import pytest

from bnc import InputError, read_instance
from bnc.data.geography import great_circle_distances
from tests.io import sample
from tests.io.sample import DISTANCE, FLOW, ROWS, N, assert_sample, text


def test_pairs_need_their_own_format(write):
    path = write(text(sample.PAIR_LINES))
    assert_sample(read_instance(path, format="flow-distance-pairs"))
    for layout in (None, "flow-distance", "distance-flow"):
        with pytest.raises(InputError, match="--format flow-distance-pairs"):
            read_instance(path, format=layout)
    assert_sample(read_instance(write(text([["distance", "flow"], *(pair[::-1] for pair in sample.PAIR_LINES[1:])]))))


def test_scrambled_distances_stop_a_reading_by_count(write):
    with pytest.raises(InputError, match="non-zero diagonal and no symmetry"):
        read_instance(write(" ".join(text(sample.PAIR_LINES).split())), format="flow-distance")


@pytest.mark.parametrize(
    ("rows", "layout"),
    [
        ([[N], ["Distances"], *DISTANCE.tolist(), ["Flows"], *FLOW.tolist()], "flow-distance"),
        ([[N], *DISTANCE.tolist(), ["Flows"], *FLOW.tolist()], "flow-distance"),
        ([["flow", "distance"], *sample.PAIR_LINES[1:]], "distance-flow-pairs"),
        ([["i", "j", "distance", "flow"], *ROWS], "rows"),
        (sample.BLOCKS, "ap"),
    ],
)
def test_a_flag_may_not_contradict_the_file(rows, layout, write):
    with pytest.raises(InputError, match=r"leave (it )?out"):
        read_instance(write(text(rows)), format=layout)


def test_captioned_blocks(write):
    assert_sample(read_instance(write(text(sample.BLOCKS))))
    with pytest.raises(InputError, match="line 54: neither"):
        read_instance(write(text([*sample.BLOCKS, ["TIME"], [1, 2, 3]])))


@pytest.mark.parametrize("first_through", [1, 6])
def test_tntp_roads_are_one_way_and_may_avoid_zones(first_through, write):
    roads = write(sample.TNTP_LINKS.replace("NODE> 1", f"NODE> {first_through}"), "net.tntp")

    def length(a, b):
        graph = nx.DiGraph([(k, l, {"weight": w}) for k, l, w in sample.ROADS if k == a or k >= first_through])
        return nx.dijkstra_path_length(graph, a, b)

    expected = np.array([[length(a, b) for b in range(1, N + 1)] for a in range(1, N + 1)])
    assert_sample(read_instance(write(sample.TNTP_TRIPS), distances=roads), expected)
    assert_sample(
        read_instance(write(sample.TNTP_TRIPS), distances=roads, column={"distance": "free_flow_time"}), 2 * expected
    )


@pytest.mark.parametrize("saved", [str.encode, lambda content: content.replace("\n", "\r\n").encode("utf-16")])
def test_nodes_from_tntp_sndlib_and_geojson(saved, write):
    placed = read_instance(write(saved(sample.TNTP_TRIPS)), node_table=write(saved(sample.TNTP_NODES), "nodes.tntp"))
    assert_sample(placed, np.hypot(*(sample.XY[:, None] - sample.XY).T))
    assert_sample(network := read_instance(write(saved(sample.SNDLIB))), great_circle_distances(sample.DEGREES))
    assert any("are not used" in notice for notice in network.notices)
    flows = write(text([row[:3] for row in sample.DEMAND], ","))
    mapped = read_instance(flows, node_table=write(saved(sample.GEOJSON), "places.geojson"))
    assert_sample(mapped, network.distance)
    assert np.array_equal(mapped.hub_cost, sample.HUB_COST)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (sample.TNTP_TRIPS.rpartition("Origin")[0], "TOTAL OD FLOW"),
        (sample.TNTP_TRIPS.replace("  2 :", "  9 :"), "line 9: more zones"),
        (sample.TNTP_LINKS, "with --distances"),
        (sample.TNTP_LINKS[:-40], "NUMBER OF LINKS"),
        (sample.SNDLIB.partition("  D3_0")[0], "never closed"),
        (sample.GEOJSON, "with --node-table"),
        ("data;\nparam n := 2;\nparam w : 1 2 :=\n1 0 7\n2 2 0\n;\nend;", "AMPL"),
        ("n = 2;\nflow = [[0, 7], [2, 0]];", "OPL"),
        ('<?xml version="1.0"?>\n<network xmlns="http://sndlib.zib.de/network">', "SNDlib XML.*native format"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "xls"),
    ],
    ids=range(10),
)
def test_what_is_not_read_is_named(content, message, write):
    with pytest.raises(InputError, match=message):
        read_instance(write(content))
