"""Headers, reference tables, and what R and pandas write."""

import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter

from bnc import InputError, read_instance
from tests.io.sample import (
    DEMAND,
    DISTANCE,
    FLOW,
    HUB_COST,
    NAMES,
    NODES,
    ROWS,
    XY,
    N,
    assert_sample,
    labelled,
    save_workbook,
    text,
)

SWAPPED = [[i, j, distance, flow] for i, j, flow, distance in ROWS]
CODES = ["ZRH", "GRU", "CGN", "NA", "ALL"]
FRAME = pd.DataFrame(DEMAND[1:], columns=DEMAND[0])


@pytest.fixture
def flows(write):
    return write(text([row[:3] for row in DEMAND], ","), "flows.csv")


def noticed(instance, words):
    return any(words in notice for notice in instance.notices)


@pytest.mark.parametrize("delimiter", " ,\t")
@pytest.mark.parametrize("ends", ["node1 node2", "zone_a zone_b", "Var1 Var2", "fromnode tonode", "u v"])
def test_a_header_is_used_as_far_as_it_goes(ends, delimiter, write):
    assert_sample(read_instance(write(text([[*ends.split(), "distance", "demand"], *SWAPPED], delimiter))))


@pytest.mark.parametrize("delimiter", " ,")
@pytest.mark.parametrize(
    "header", ["zone1 zone2 trips revenue", "V1 V2 V3 V4", "wer wohin wieviel weit", "i j time km"]
)
def test_the_rest_of_a_header_is_asked_about(header, delimiter, write):
    path = write(text([header.split(), *ROWS], delimiter))
    with pytest.raises(InputError, match="--column"):
        read_instance(path)
    assert_sample(read_instance(path, column=dict(zip(DEMAND[0], header.split(), strict=True))))


@pytest.mark.parametrize("rows", [DEMAND[1:], [["a", "b", "c"], *([f"z{i}", "z0", i] for i in range(2100))]])
def test_a_table_that_is_not_understood_leads_to_the_flag(rows, write, flows):
    path = write(text(rows, ","))
    for file, options in ((path, {}), (path, {"distances": path}), (flows, {"distances": path})):
        with pytest.raises(InputError, match="--column"):
            read_instance(file, **options)


def test_a_named_column_serves_whichever_file_has_it(write, flows):
    far = write(text([["P", "Q", "km"], *([*row[:2], row[3]] for row in DEMAND[1:])], ","))
    assert_sample(read_instance(flows, distances=far, column={"origin": "P", "destination": "Q"}))
    with pytest.raises(InputError, match="flow=Tonnes"):
        read_instance(flows, distances=far, column={"origin": "P", "destination": "Q", "flow": "Tonnes"})


def test_unlabelled_values_beside_names_show_the_order_taken(write, flows):
    instance = read_instance(flows, distances=write(text(DISTANCE.tolist())), hub_costs=write("1 2 3 4 5", "hubs.txt"))
    assert sum("by position" in each and ", ".join(NAMES) in each for each in instance.notices) == 2
    assert not noticed(read_instance(flows, distances=write(text(labelled(DISTANCE), ","))), "by position")


def test_a_gazetteer_with_gaps_and_repeats(write):
    code = dict(zip(NAMES, CODES, strict=True))
    demand = write(text([DEMAND[0][:3], *([code[a], code[b], w] for a, b, w, _ in DEMAND[1:])], ","), "demand.csv")
    unused = [[9000 + row, "Springfield", "", "n/a" if row % 2 else 3, "" if row % 3 else "DUP"] for row in range(2500)]
    used = [[row, NAMES[row], *XY[row], CODES[row]] for row in range(N)]
    places = write(text([["id", "name", "x", "y", "ident"], *unused[:7], *used, *unused[7:]], ","))
    with pytest.raises(InputError, match="--drop-unused-nodes"):
        read_instance(demand, node_table=places)
    instance = read_instance(demand, node_table=places, drop_unused_nodes=True)
    assert_sample(instance, np.hypot(*(XY[:, None] - XY).T))
    assert list(instance.names) == NAMES


def test_side_files_may_list_other_places(write, flows):
    wider = np.pad(DISTANCE, (1, 0), constant_values=9)
    matrix = write(text(labelled(wider, ["Oslo", *NAMES], order=range(N + 1)), ","))
    costs = write(text([["node", "cost"], ["Oslo", ""], *zip(NAMES[::-1], HUB_COST[::-1], strict=True)], ","), "c.csv")
    instance = read_instance(flows, distances=matrix, hub_costs=costs)
    assert_sample(instance)
    assert np.array_equal(instance.hub_cost, HUB_COST)
    assert_sample(read_instance(flows, distances=write(text([*DEMAND, ["Oslo", "Köln", 0, "?"]], ","))))
    with pytest.raises(InputError, match="'Oslo' is not a node"):
        read_instance(matrix, node_table=write(text(NODES, ","), "nodes.csv"))


def test_nodes_without_flow_are_dropped_from_a_matrix_and_its_side_files(write):
    flow, distance = np.pad(FLOW, (1, 0)), np.pad(DISTANCE, (1, 0))
    path, costs = write(text([[6], *flow.tolist(), *distance.tolist()])), write("9 1 2 3 4 5", "hubs.txt")
    instance = read_instance(path, format="flow-distance", hub_costs=costs, drop_unused_nodes=True)
    assert_sample(instance)
    assert instance.hub_cost.tolist() == [1, 2, 3, 4, 5] and instance.names == tuple("23456")


@pytest.mark.parametrize("seed", range(4))
def test_distances_along_edges_are_completed(seed, write, flows):
    graph = nx.relabel_nodes(nx.random_labeled_tree(9, seed=seed), dict(enumerate([*NAMES, "J1", "J2", "J3", "J4"])))
    nx.set_edge_attributes(graph, {edge: 3.0 + number for number, edge in enumerate(graph.edges)}, "weight")
    instance = read_instance(flows, distances=write(text([["from", "to", "km"], *graph.edges(data="weight")], ",")))
    assert_sample(instance, [[nx.dijkstra_path_length(graph, a, b) for b in NAMES] for a in NAMES])
    assert noticed(instance, "shortest paths")


def test_gaps_are_not_filled_where_something_else_explains_them(write, flows):
    sparse = write(text([DEMAND[0], *([*row[:3], "NA"] for row in DEMAND[1:4]), *DEMAND[4:5]], ","), "sparse.csv")
    placed = read_instance(sparse, node_table=write(text(NODES, ",")))
    assert np.allclose(placed.distance, np.hypot(*(XY[:, None] - XY).T))
    with pytest.raises(InputError, match="did you mean 'Köln'"):
        read_instance(flows, distances=write(text(DEMAND, ",").replace("Köln", "Kölln")))


R_MATRICES = {
    "no names": lambda m: [["", *(f"V{j + 1}" for j in range(N))], *([i + 1, *m[i]] for i in range(N))],
    "row names": lambda m: [["", *(f"V{j + 1}" for j in range(N))], *([NAMES[i], *m[i]] for i in range(N))],
    "column names": lambda m: [["", *NAMES], *([i + 1, *m[i]] for i in range(N))],
    "mangled": lambda m: [["", *(name.replace(" ", ".") for name in NAMES)], *([NAMES[i], *m[i]] for i in range(N))],
    "no corner": lambda m: [[f"V{j + 1}" for j in range(N)], *([i + 1, *m[i]] for i in range(N))],
}


@pytest.mark.parametrize("form", R_MATRICES)
def test_matrices_from_r(form, write):
    flow, distance = (
        text(R_MATRICES[form]([[cell or "NA" for cell in row] for row in m.tolist()]), ",") for m in (FLOW, DISTANCE)
    )
    assert_sample(read_instance(write(flow, "w.csv"), distances=write(distance)))


def test_a_table_from_r_with_row_names_and_na(write):
    rows = [DEMAND[0], *([number, *row] for number, row in enumerate([*DEMAND[1:], ["Köln", "Köln", "NA", 0]], 1))]
    assert_sample(read_instance(write(text(rows))))


def test_pandas_defaults(tmp_path, write):
    FRAME.to_csv(tmp_path / "long.csv")
    FRAME.set_index(["origin", "destination"]).to_excel(tmp_path / "merged.xlsx")
    pivot = FRAME.pivot_table("flow", "origin", "destination", aggfunc="sum", margins=True)
    pivot.to_csv(tmp_path / "pivot.csv")
    pivot.stack().dropna().rename("flow").to_csv(tmp_path / "stacked.csv")
    sides = {"node_table": write(text(NODES, ","), "nodes.csv"), "distances": tmp_path / "long.csv"}
    for name in ("long.csv", "merged.xlsx", "pivot.csv", "stacked.csv"):
        assert_sample(read_instance(tmp_path / name, **sides))


def written(path, change):
    with xlsxwriter.Workbook(path) as book:
        for name, matrix in (("distance", DISTANCE), ("flow", FLOW)):
            sheet = book.add_worksheet(name)
            for number, row in enumerate(labelled(matrix)):
                sheet.write_row(number, 0, row)
        change(sheet)
    return path


@pytest.mark.parametrize(
    "change",
    [
        lambda sheet: sheet.write_formula("C2", "=2*3"),
        lambda sheet: sheet.write_formula("C2", "=2*3", None, ""),
        lambda sheet: sheet.write_array_formula("C2:D3", "{=F2:G3}"),
    ],
)
def test_a_formula_that_was_never_calculated(change, tmp_path):
    with pytest.raises(InputError, match="cell C2: this formula was never calculated"):
        read_instance(written(tmp_path / "book.xlsx", change))


def test_a_shared_formula_without_a_value_and_one_with(tmp_path):
    path = written(tmp_path / "book.xlsx", lambda sheet: sheet.write_formula("C2", "=2*3", None, FLOW[4, 1]))
    assert read_instance(path).flow.sum() == pytest.approx(FLOW.sum())
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "shared.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(
                name, old.read(name).replace(f"<f>2*3</f><v>{FLOW[4, 1]}</v>".encode(), b'<f t="shared" si="0"/>')
            )
    with pytest.raises(InputError, match="formula"):
        read_instance(tmp_path / "shared.xlsx")


def test_merged_numbers_and_hidden_sheets(tmp_path):
    sheets = {
        "flow": labelled(2 * FLOW),
        "flows 2025": labelled(FLOW, order=[4, 3, 2, 1, 0]),
        "distance": labelled(DISTANCE),
    }
    book = openpyxl.load_workbook(path := save_workbook(tmp_path / "book.xlsx", **sheets))
    book.active, book["flow"].sheet_state = 1, "hidden"
    book["flow"].merge_cells("C2:D2")
    book.save(path)
    assert_sample(instance := read_instance(path))
    assert noticed(instance, "'flow' (hidden)")
    with pytest.raises(InputError, match="cell D2: this cell is merged"):
        read_instance(path, sheet={"flow": "flow"})


def ods(path, rows, repeats=1):
    def cell(value):
        typed = f'"float" office:value="{value}"' if isinstance(value, float) else '"string"'
        return (
            f"<table:table-cell office:value-type={typed}><text:p>{value}</text:p></table:table-cell>"
            if value != ""
            else "<table:table-cell/>"
        )

    spaces = " ".join(
        f'xmlns:{each}="urn:oasis:names:tc:opendocument:xmlns:{each}:1.0"' for each in ("office", "table", "text")
    )
    body = "".join(
        f'<table:table-row table:number-rows-repeated="{repeats}">{"".join(map(cell, row))}</table:table-row>'
        for row in rows
    )
    table = f'<table:table table:name="flow">{body}</table:table>'
    sheet = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr("content.xml", f"<office:document-content {spaces}>{sheet}</office:document-content>")
    return path


def test_xls():
    """The file holds DEMAND, as xlwt 1.3 writes it."""
    assert_sample(read_instance(Path(__file__).with_name("demand.xls")))


def test_ods(tmp_path, write):
    assert_sample(read_instance(ods(tmp_path / "book.ods", DEMAND)))
    with pytest.raises(InputError, match="limit"):
        read_instance(ods(tmp_path / "vast.ods", DEMAND, 10**6))
    gappy = labelled(FLOW)
    gappy[1][2] = ""
    with pytest.raises(InputError, match="cannot be told from an error"):
        read_instance(ods(tmp_path / "gap.ods", gappy), node_table=write(text(NODES, ",")))


def test_row_numbers_never_stand_in_for_a_missing_column(write):
    rows = [row[:-1] for row in R_MATRICES["no names"](FLOW)]
    with pytest.raises(InputError, match="square"):
        read_instance(write(text(rows, ","), "w.csv"), distances=write(text(DISTANCE.tolist())))


def test_odd_labels_among_node_numbers(write):
    assert_sample(
        read_instance(
            write(
                text(
                    [["trips", "km", "node2", "node1"], [0, 0, 1, "1e+00"], *([w, d, j, i] for i, j, w, d in ROWS[1:])],
                    ",",
                )
            )
        )
    )
    with pytest.raises(InputError, match="line 2, field 1: '#N/A'"):
        read_instance(write(text([DEMAND[0], ["#N/A", *ROWS[1][1:]], *ROWS], ",")))
