"""Lists with one row for each shipment, read cell by cell and by columns."""

import gzip
import zipfile
from collections import Counter

import numpy as np
import pandas as pd
import polars as pl
import pytest

import bnc
from tests.support import SHARED, needs_public_data, strict_json

PLACES = "name,lat,lon\nAlby,50,8\nBrook,51,9\nCray,49,10\n"
TRIPS = [("Alby", "Brook"), ("Alby", "Brook"), ("Brook", "Cray"), ("Cray", "Alby")]
COUNTED = [[0, 2, 0], [0, 0, 1], [1, 0, 0]]


@pytest.fixture(autouse=True)
def in_a_folder_with_places(tmp_path, monkeypatch, write):
    monkeypatch.chdir(tmp_path)
    write(PLACES, "places.csv")


@pytest.fixture(params=["cells", "columns"])
def either_reader(request, monkeypatch):
    if request.param == "columns":
        monkeypatch.setattr("bnc.io.datasets.LONG_LIST_BYTES", 0)
        monkeypatch.setattr("bnc.io.datasets._LONG_FRAME", 0)
    return request.param


def listed(header, row, trips=TRIPS):
    return "\n".join([header, *(row.format(*trip, number) for number, trip in enumerate(trips, 1))]) + "\n"


def read(write, text, **options):
    return bnc.read_instance(write(text, "list.csv"), **{"node_table": "places.csv"} | options)


def said(instance):
    return " ".join(instance.notices)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("from,to", "{0},{1}"),
        ("ride_id,started_at,ended_at,start_station_name,end_station_name", "r{2},2024-05-0{2},2024-05-09,{0},{1}"),
        ("start station id,start station name,end station id,end station name,birth year", "7,{0},8,{1},1980"),
        ("start,end,Pick-up zone,Drop-off zone,fare", "2024-01-01 08:00,2024-01-01 09:00,{0},{1},4.5"),
        ("PULocationID,DOLocationID,tip_amount", "{0},{1},2"),
        ("zone_d,zone_o,duration", "{1},{0},{2}"),
        ("ORIGIN_AIRPORT_ID,ORIGIN,ORIGIN_CITY_NAME,DEST_AIRPORT_ID,DEST,DEST_CITY_NAME", "1,{0},x,2,{1},y"),
        ("start_name,start_id,end_name,end_id", "north,{0},south,{1}"),
    ],
)
def test_rows_are_counted_under_the_usual_headers(header, row, write, either_reader):
    instance = read(write, listed(header, row))
    assert instance.flow.tolist() == COUNTED and "each row counts as one" in said(instance)
    assert ("rows are added up into 3 pairs" in said(instance)) == (either_reader == "columns")


def test_a_column_that_might_be_the_flow_is_asked_about(write, either_reader):
    text = listed("from,to,Stück", "{0},{1},{2}")
    with pytest.raises(bnc.InputError, match=r"among 'from', 'to', 'Stück'.*--column flow=NAME.*--count-rows"):
        read(write, text)
    assert read(write, text, column={"flow": "Stück"}).flow.sum() == 10
    counted = read(write, text.replace("Stück", "parcels"), count_rows=True)
    assert counted.flow.tolist() == COUNTED and bnc.solve(counted).options["count_rows"]


def test_incomplete_rows_are_named_all_at_once_and_skipped_on_request(write, either_reader):
    odd = [("Alby", ""), ("NULL", "Cray"), ("Dunn", "Alby"), ("Alby", "Eddy"), ("Alby", "Eddy")]
    text = listed("from,to,parcels", "{0},{1},2", 5 * TRIPS + odd)
    message = r"line 22.*2 rows with a blank end, and 3 rows .* 'Eddy', 'Dunn'.*20.00% .*--skip-incomplete"
    with pytest.raises(bnc.InputError, match=message):
        read(write, text)
    instance = read(write, text, skip_incomplete=True)
    assert (instance.flow == 10 * np.array(COUNTED)).all() and "20.00% of the flow (10)" in said(instance)


def test_skipping_is_not_suggested_where_the_tables_do_not_belong_together(write):
    with pytest.raises(bnc.InputError) as refusal:
        read(write, "from,to,parcels\nAlby,X,5\nY,Z,9\nAlby,Cray,1")
    assert "--skip-incomplete" not in str(refusal.value)


@pytest.mark.parametrize("mark", [":", "NULL", "NA", "n/a", "NaN", "\\N"])
def test_marks_for_a_missing_value_are_blanks_but_namibia_is_a_place(mark, write, either_reader):
    instance = read(
        write, f"from,to,tonnes,km\nNA,ZA,5,900\nNA,ZA,{mark},{mark}\nZA,NA,2,900\nZA,NA,1,900", node_table=None
    )
    assert instance.names == ("NA", "ZA") and instance.flow.sum() == 8 and f"'{mark}' in the column" in said(instance)


def test_eurostats_packed_column_and_flags(write):
    rows = [
        "A,THS_T,TOTAL,Alby,Brook\t12 e\t: c",
        "A,THS_T,GT01,Alby,Brook\t5 \t1 ",
        "A,THS_T,TOTAL,Cray,Alby\t: \t3 p",
    ]
    text = "\n".join(["freq,unit,nst07,c_load,c_unload\\TIME_PERIOD\t2022 \t2023 ", *rows])
    with pytest.raises(bnc.InputError, match=r"'2022', '2023'; name it with --column flow"):
        read(write, text)
    assert read(write, text, column={"flow": "2022"}).flow.tolist() == [[0, 12, 0], [0, 0, 0], [0, 0, 0]]
    with pytest.raises(bnc.InputError, match="differ in their unit"):
        read(write, text.replace("THS_T,GT01", "MIO_TKM,TOTAL"), column={"flow": "2022"})


def test_measured_distances(write, either_reader):
    rows = [f"A,B,{km}" for km in (0, 10, 30, 14)] + ["B,C,0", "C,B,7"]
    text = "\n".join(["from,to,km", *rows])
    shortest = read(write, text, node_table=None)
    assert shortest.distance[[0, 1, 0], [1, 2, 2]].tolist() == [10, 7, 17]
    assert "from 10 to 30" in said(shortest) and "--pair-distance median" in said(shortest)
    median = read(write, text, node_table=None, pair_distance="median")
    assert median.distance[[0, 1, 0], [1, 2, 2]].tolist() == [14, 7, 21] and "--pair-distance" not in said(median)


def test_a_flow_for_each_direction(write, either_reader):
    text = listed("town1,town2,PaxOut,PaxBack", "{0},{1},1,10")
    with pytest.raises(bnc.InputError, match="--column 'flow=PaxOut' --column 'back_flow=PaxBack'"):
        read(write, text)
    flow = read(write, text, column={"flow": "PaxOut", "back_flow": "PaxBack"}).flow
    assert (flow == np.array(COUNTED) + 10 * np.array(COUNTED).T).all()


@pytest.mark.parametrize(
    ("date", "span"),
    [
        ("2024-02-2{2}T10:00:00Z", "4 days from 2024-02-21 to 2024-02-24"),
        ("0{2}.03.2024", "4 days from 2024-03-01 to 2024-03-04"),
        ("3/1{2}/2024 8:15", "--flow-scale 0.25 "),
        ("2024-0{2}-01", "121 days from 2024-01-01 to 2024-04-30"),
        ("20240301", "one day, 2024-03-01"),
    ],
)
def test_the_span_of_the_dates_is_told(date, span, write, either_reader):
    assert span in said(read(write, listed("ship date,from,to", date + ",{0},{1}")))


@pytest.mark.parametrize(
    "text",
    [
        listed("Absender,Empfänger,Art", "{0},{1},van"),
        listed("here,there,lat_a,lon_a,lat_b,lon_b", "{0},{1},50,8,51,9"),
        listed("pickup_latitude,pickup_longitude,dropoff_latitude,dropoff_longitude", "50,8,51,9.{2}"),
    ],
)
def test_unknown_headers_are_listed_and_never_called_a_matrix_or_nodes(text, write):
    with pytest.raises(bnc.InputError) as refusal:
        read(write, text, node_table=None)
    message = str(refusal.value)
    assert all(repr(title) in message for title in text.split()[0].split(","))
    assert "matrix" not in message and "table of nodes" not in message


@pytest.mark.parametrize("orders", [{"Unit quantity": 1}, {}])
def test_a_sheet_of_rates_does_not_hide_the_orders(orders):
    trips = pd.DataFrame(TRIPS, columns=["Origin Port", "Destination Port"])
    with pd.ExcelWriter("book.xlsx") as book:
        trips.assign(min_qty=0, rate=2).to_excel(book, sheet_name="Carriers", index=False)
        trips.assign(day=pd.Timestamp(2024, 1, 2), **orders).to_excel(book, sheet_name="List", index=False)
    instance = bnc.read_instance("book.xlsx", node_table="places.csv")
    assert instance.flow.tolist() == COUNTED and "one day" in said(instance)


def test_only_a_candidate_needs_a_hub_cost(write):
    table = "name,x,y,candidate,hub cost\nAlby,0,0,yes,5\nBrook,1,0,no,\nCray,0,1,{},"
    instance = read(write, listed("from,to", "{0},{1}"), node_table=write(table.format("no"), "rents.csv"))
    assert instance.hub_cost.tolist() == [5, np.inf, np.inf]
    with pytest.raises(bnc.InputError, match=r"line 4.*missing.*'hub cost'"):
        read(write, listed("from,to", "{0},{1}"), node_table=write(table.format("yes"), "rents.csv"))


def test_a_list_of_hubs_under_a_header(write):
    flows = write("from,to,flow,km\nOld Town,Bay,1,5\nBay,Old,1,5", "flows.csv")
    settled = bnc.read_instance(flows, open=write("Hub name\nOld Town\nBay\n", "hubs.csv")).restrictions
    assert (settled.open_hubs, settled.open_links) == ((0, 1), ())


def test_a_zip_of_tntp_files_with_long_zone_ids():
    far = 2146236900
    with zipfile.ZipFile("city.zip", "w") as archive:
        archive.writestr("c_net.tntp", f"<NUMBER OF LINKS> 2\n1 {far} 9 6 7 0 4 0 0 1 ;\n{far} 1 9 8 7 0 4 0 0 1 ;")
        archive.writestr("c_trips.tntp", f"<NUMBER OF ZONES> 2\nOrigin 1\n{far} : 10;\nOrigin {far}\n1 : 20;")
        archive.writestr("c_flow.tntp", f"From\tTo\tVolume\tCost\n1\t{far}\t3\t4\n")
    instance = bnc.read_instance("city.zip")
    assert instance.flow.tolist() == [[0, 10], [20, 0]] and instance.distance.tolist() == [[0, 6], [8, 0]]


def test_frames_of_pandas_and_polars(either_reader):
    trips = pd.DataFrame(TRIPS, columns=["a", "b"])
    named = trips.set_axis(["from", "to"], axis=1)
    places = pl.read_csv("places.csv")
    sizes = [each.groupby(list(each)).size() for each in (trips, named)]
    stacked = pd.DataFrame(COUNTED, places["name"].to_list(), places["name"].to_list()).stack()
    as_column = named.groupby(["from", "to"], as_index=False).size()
    by_polars = pl.from_pandas(named)
    for frame in (*sizes, stacked, as_column, named, by_polars, by_polars.group_by("from", "to").len()):
        assert bnc.read_instance(frame, node_table=places).flow.tolist() == COUNTED


def test_errors_say_which_frame_they_mean():
    flows = pd.DataFrame({"from": ["Alby"], "to": ["Cray"], "flow": [1]})
    places = pd.read_csv("places.csv")
    with pytest.raises(bnc.InputError, match=r"^the DataFrame of nodes"):
        bnc.read_instance(flows, node_table=places.assign(lat=500))
    with pytest.raises(bnc.InputError, match=r"^the DataFrame of flows"):
        bnc.read_instance(flows.assign(flow=-1), node_table=places)


def test_plans_and_names_in_python(write):
    instance = read(write, listed("from,to", "{0},{1}"), hub_costs=50)
    plan = bnc.plan(instance, today=["Alby", "Cray"], allocation="single")
    assert plan.saving == pytest.approx(bnc.plan(instance, today=[("Alby", "Cray")], allocation="single").saving)
    assert bnc.check(plan.instance, plan).costs.total == pytest.approx(plan.solution.objective)
    by_names = {"spokes": dict(plan.solution.spoke_names), "links": plan.solution.link_names}
    assert bnc.check(plan.instance, by_names, plan.solution.model).costs == bnc.check(plan.instance, plan).costs
    assert "lists no links" in repr(bnc.plan(instance, today=["Alby", "Cray"]))


@pytest.mark.parametrize("form", ["list.csv", "list.csv.gz", "list.zip", "list.parquet", "german.csv"])
def test_a_long_list_sums_as_its_rows_do(form, write, monkeypatch):
    monkeypatch.setattr("bnc.io.datasets.LONG_LIST_BYTES", 1000)
    monkeypatch.setattr("bnc.io.lists.sources._BLOCK_BYTES", 5000)
    monkeypatch.setattr("bnc.io.lists.sources._BATCH_ROWS", 300)
    random = np.random.default_rng(0)
    names = np.array(["Köln", "Bad, Au", "07", "Zell"])
    ends = random.integers(4, size=(2, 2000))
    frame = pd.DataFrame({"from": names[ends[0]], "to": names[ends[1]], "tonnes": random.integers(90, size=2000) / 4})
    frame = frame.assign(from_x=3.5 * ends[0], from_y=0, to_x=3.5 * ends[1], to_y=0)
    text = frame.to_csv(index=False).encode()
    write(text, "list.csv")
    write(gzip.compress(text), "list.csv.gz")
    write(frame.to_csv(index=False, sep=";", decimal=",", lineterminator="\r\n").encode("cp1252"), "german.csv")
    frame.to_parquet("list.parquet")
    with zipfile.ZipFile("list.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("list.csv", text)
    expected = Counter()
    for origin, destination, tonnes in frame.iloc[:, :3].itertuples(index=False):
        expected[origin, destination] += tonnes
    instance = bnc.read_instance(form)
    assert {pair: instance.flow[tuple(map(instance.names.index, pair))] for pair in expected} == expected
    assert "2,000 rows are added up" in said(instance) and instance.distance.max() == 10.5


@pytest.mark.parametrize(
    ("row", "named"),
    [
        ("Alby,Cray,lots", "line 403, field 3: 'lots'"),
        ("Alby,Cray,-2", "line 403, field 3"),
        ("Alby,Cray,1,1", "line 403"),
    ],
)
@pytest.mark.parametrize("is_too_long_for_cells", [False, True])
def test_an_error_deep_in_a_long_list_names_its_line(row, named, is_too_long_for_cells, write, monkeypatch):
    monkeypatch.setattr("bnc.io.datasets.LONG_LIST_BYTES", 0)
    monkeypatch.setattr("bnc.io.lists.sources._SAMPLE_BYTES", 500)
    monkeypatch.setattr("bnc.io.lists.sources._BLOCK_BYTES", 1000)
    monkeypatch.setattr("bnc.io.lists.sources.MAX_CELLS", 0 if is_too_long_for_cells else 10**6)
    with pytest.raises(bnc.InputError, match=named):
        read(write, listed("from,to,parcels", "{0},{1},1", 100 * TRIPS) + f"\n{row}\nAlby,Cray,1\n")


def test_too_long_a_list_and_a_missing_extra_are_refused(write, monkeypatch):
    pd.DataFrame(10 * TRIPS, columns=["from", "to"]).to_parquet("list.parquet")
    monkeypatch.setattr("bnc.io.lists.summing.MAX_LIST_ROWS", 20)
    with pytest.raises(bnc.InputError, match="more than the limit"):
        bnc.read_instance("list.parquet", node_table="places.csv")
    for module in ("bnc.io.datasets", "bnc.extras"):
        monkeypatch.setattr(f"{module}.find_spec", lambda _: None)
    with pytest.raises(bnc.InputError, match=r"Parquet.*pip install \".\[parquet\]"):
        bnc.read_instance("list.parquet", node_table="places.csv")


@needs_public_data
def test_the_collected_kinds_of_list(cli, monkeypatch):
    monkeypatch.chdir(SHARED / "inputs/lists")
    for case in map(strict_json, (SHARED / "inputs/lists/cases.jsonl").read_text().splitlines()):
        done = cli("info", *case["args"].split(), "--json")
        if done.status:
            assert "refuse" in case["want"] and case["message_names"] in done.err
        elif "total_flow" in case:
            assert (done.json["nodes"], done.json["total_flow"]) == (case["nodes"], case["total_flow"])
        else:
            assert case["message_names"] in " ".join(done.json["notices"])
