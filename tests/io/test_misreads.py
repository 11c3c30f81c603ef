"""No place is taken for another, and no part of a file is dropped without a word."""

import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

import bnc

CODES = ["06", "01", "04", "02", "05", "03"]

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def write(name, *lines):
    Path(name).write_text("\n".join(lines) + "\n")
    return name


def coded(codes, **options):
    nodes = write("nodes.csv", "id,x,y", *(f"{code},{row},{row * row}" for row, code in enumerate(codes)))
    flows = write("flows.csv", "from,to,flow", *(f"{a},{b},1" for a in codes for b in codes if a != b))
    return bnc.read_instance(flows, node_table=nodes, **options)


@pytest.mark.parametrize("codes", [CODES, [code[1] for code in CODES]], ids=["with zeros", "without"])
def test_a_code_means_the_same_place_everywhere(codes, cli):
    first, second = codes[:2]
    links = write("links.csv", "from,to", f"{first},{second}")
    costs = write("costs.csv", "node,cost", *(f"{code},{int(code)}" for code in sorted(codes)))
    instance = coded(codes, open_hubs=first, candidate_links=links, hub_costs=costs)
    assert instance.names == tuple(codes) and instance.hub_cost.tolist() == list(map(int, codes))
    assert (instance.restrictions.open_hubs, instance.restrictions.candidate_links) == ((0,), ((0, 1),))
    assert coded(codes, open=links).restrictions.open_hubs == (0, 1) and instance.node(first) == 0
    assert bnc.plan(coded(codes), today=links, hubs=2).instance.value_of("today").hubs == (0, 1)
    shown = cli("info", "flows.csv", "--node-table", "nodes.csv", "--open-hubs", first, "--exclude-hubs", second).out
    assert f"Required    {first}\n" in shown and f"Excluded    {second}\n" in shown


def test_an_id_that_is_also_a_row_number_is_explained():
    assert any("6 is taken as the id" in notice for notice in coded(list("614253"), open_hubs="6").notices)


def test_link_costs_are_needed_only_for_the_candidate_links():
    links = write("links.csv", "from,to,link cost", "06,01,5", "01,04,7")
    instance = coded(CODES, link_costs=links, candidate_links=links, loop_cost=0)
    assert (instance.link_cost[0, 1], instance.link_cost[1, 2]) == (5, 7)
    with pytest.raises(bnc.InputError, match=r"links\.csv"):
        coded(CODES, link_costs=links)


def test_a_zone_that_the_nodes_lack_is_refused():
    nodes = write("node.csv", "node_id,zone_id,x_coord,y_coord", "1,2,0,0", "2,1,5,0", "3,,9,9")
    flows = write("demand.csv", "o_zone_id,d_zone_id,volume", "1,2,4", "2,3,1")
    with pytest.raises(bnc.InputError, match="3"):
        bnc.read_instance(flows, node_table=nodes)


def test_a_blank_column_of_directions_says_nothing():
    flows = write("flows.csv", "from,to,flow", "A,B,1", "B,C,1")
    rows = ["A,B,1", "B,A,1", "B,C,1", "C,B,1", "C,A,1", "A,X,1", "X,A,1"]
    plain = bnc.read_instance(flows, distances=write("plain.csv", "from,to,km", *rows))
    blank = write("blank.csv", "from,to,km,directed", *(row + "," for row in rows))
    assert np.array_equal(bnc.read_instance(flows, distances=blank).distance, plain.distance)


def test_positions_are_averaged_across_the_antimeridian_and_named_when_far_apart():
    header = "from,to,flow,origin lon,origin lat,destination lon,destination lat"
    near = bnc.read_instance(write("near.csv", header, "A,B,1,179.99,0,170,0", "A,C,1,-179.99,0,160,0"))
    assert abs(near.coordinates[0, 0]) == pytest.approx(180)
    far = write("far.csv", header, "Paris,B,1,2.3,48.8,5,50", "Paris,C,1,-95.5,33.7,6,51")
    try:
        said = " ".join(bnc.read_instance(far).notices)
    except bnc.InputError as error:
        said = str(error)
    assert "Paris" in said


def test_a_polygon_across_the_antimeridian_has_its_centre_there():
    def zone(name, west, east):
        ring = [[west, 0], [east, 0], [east, 2], [west, 2], [west, 0]]
        return {"type": "Feature", "properties": {"name": name}, "geometry": {"type": "Polygon", "coordinates": [ring]}}

    zones = {"type": "FeatureCollection", "features": [zone("A", 178, -179), zone("B", 170, 172)]}
    instance = bnc.read_instance(
        write("f.csv", "from,to,flow", "A,B,1"), node_table=write("z.geojson", json.dumps(zones))
    )
    assert instance.coordinates[0] == pytest.approx([179.5, 1], abs=0.01)


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_zip_members_are_read_bounded_and_checked(method, monkeypatch):
    with zipfile.ZipFile("data.zip", "w", method) as archive:
        archive.writestr("./flows.csv", "from,to,flow\nA,B,1\n" + "\n" * 3000)
        archive.writestr("./nodes.csv", "name,x,y\nA,0,0\nB,3,4\n")
        archive.writestr("./distances.csv", "from,to,km\nA,B,9\n")
        archive.writestr("./notes.pdf", "x")
    instance = bnc.read_instance("data.zip")
    assert instance.distance[0, 1] == 9 and any("notes.pdf" in notice for notice in instance.notices)
    content = Path("data.zip").read_bytes()
    Path("damaged.zip").write_bytes(content[:52] + bytes(12) + content[64:])
    with pytest.raises(bnc.InputError, match=r"damaged\.zip"):
        bnc.read_instance("damaged.zip")
    monkeypatch.setattr("bnc.io.cells.unpacking.MAX_FILE_BYTES", 2000)
    with pytest.raises(bnc.InputError, match=r"data\.zip"):
        bnc.read_instance("data.zip")


def test_a_second_column_for_one_role_is_refused(cli):
    flows = write("flows.csv", "from,to,a,b,km", "A,B,1,2,3")
    done = cli("info", flows, "--column", "flow=a", "--column", "flow=b")
    assert done.status == 2 and "both 'a' and 'b'" in done.err
