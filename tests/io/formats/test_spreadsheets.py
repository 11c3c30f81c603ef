import numpy as np
import pytest

from bnc import InputError, read_instance
from tests.io.sample import (
    DEMAND,
    DISTANCE,
    FAILURE,
    FLOW,
    HUB_COST,
    NAMES,
    NODES,
    N,
    assert_sample,
    labelled,
    save_workbook,
    text,
)


@pytest.mark.parametrize(
    "header",
    [
        ["From", "To", "Demand (t)", "km"],
        ["Source City", "Dest. City", "AnnualVolume", "Distance_km"],
        ["o", "d", "w", "c"],
    ],
)
def test_columns_are_found_by_their_headers_in_any_order(header, write):
    rows = [[row[3], "remark", row[1], row[2], row[0]] for row in [header, *DEMAND[1:]]]
    instance = read_instance(write(text(rows, ",")))
    assert_sample(instance)
    assert instance.names == tuple(NAMES)


def test_several_fitting_columns_need_the_flag(write):
    path = write(text([["from", "to", "flow 2024", "km", "flow 2025"], *([*row, 1] for row in DEMAND[1:])], ","))
    with pytest.raises(InputError, match="--column 'flow=flow 2024'"):
        read_instance(path)
    assert_sample(read_instance(path, column={"flow": "Flow 2024"}))


def test_unknown_headers_can_be_named(write):
    path = write(text([["a", "b", "q", "km"], *DEMAND[1:]], ","))
    with pytest.raises(InputError, match="--column"):
        read_instance(path)
    assert_sample(read_instance(path, column={"origin": "a", "destination": "b", "flow": "q"}))


def test_repeated_rows_are_added_up_and_totals_skipped(write):
    instance = read_instance(write(text([*DEMAND, [" ZÜRICH ", *DEMAND[1][1:]], ["Total", "", 9, ""]], ",")))
    assert instance.flow[0, 1] == 2 * FLOW[0, 1]
    assert any("added up" in notice for notice in instance.notices)


def test_latitude_and_longitude_give_great_circle_kilometres(write):
    nodes = write("id,lon,lat\n0,0,0\n1,90,0\n2,0,90\n3,0,1\n", "nodes.csv")
    instance = read_instance(write("origin,destination,packages\n3,0,7\n"), node_table=nodes)
    assert instance.distance[0] == pytest.approx([0, 10007.56, 10007.56, 111.195], rel=1e-5)
    assert instance.flow[3, 0] == 7 and instance.names is None


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([*DEMAND, ["Kölln", "Zürich", 1, 1]], "line 22, field 1: 'Kölln' is not a node.*did you mean 'Köln'"),
        ([*DEMAND, [*DEMAND[1], 1]], "line 22: 5 fields"),
        ([*DEMAND, DEMAND[1][:2]], "line 22, field 3: a number is missing"),
        (DEMAND[:-1], "cut short"),
        ([row[1:] for row in DEMAND], "no column for the origin"),
    ],
)
def test_bad_tables_are_refused(rows, message, write):
    with pytest.raises(InputError, match=message):
        read_instance(write(text(rows, ",")), node_table=write(text(NODES, ","), "nodes.csv"))


@pytest.mark.parametrize(
    ("labels", "corner"),
    [(NAMES, ""), (NAMES, "From / To"), (list("DIJXY"), "from"), ([1, 2, 3, 4, 5], ""), (range(N), "id")],
)
def test_labelled_matrices_are_aligned_by_label(labels, corner, tmp_path):
    def sheet(matrix, order):
        rows = labelled(matrix, labels, corner, order)
        return [["A title"], [], *(["", *row] for row in [rows[0], *rows[:0:-1]])]

    path = save_workbook(
        tmp_path / "book.xlsx",
        Notes=[["Made for a test"]],
        Flows=sheet(FLOW, range(N)),
        distance_km=labelled(DISTANCE, labels, corner, [2, 0, 1, 4, 3]),
        **{"Link costs": sheet(DISTANCE + 1, [4, 3, 2, 1, 0]), "Hub costs": list(zip(labels, HUB_COST, strict=True))},
    )
    instance = read_instance(path)
    assert_sample(instance)
    assert np.array_equal(instance.link_cost, DISTANCE + 1) and np.array_equal(instance.hub_cost, HUB_COST)


def test_headerless_sheets_and_blank_cells(tmp_path):
    blank_diagonal = [["" if i == j else value for j, value in enumerate(row)] for i, row in enumerate(DISTANCE)]
    sheets = {"flow(wij)": FLOW.tolist(), "varCost(cij)": blank_diagonal, "fixCost(fk)": HUB_COST[:, None].tolist()}
    instance = read_instance(save_workbook(tmp_path / "book.xlsx", NodeNum=[[N]], **sheets))
    assert_sample(instance)
    assert np.array_equal(instance.hub_cost, HUB_COST)


def test_a_pivot_table_with_totals(tmp_path):
    rows = [["Row Labels", *NAMES, "Grand Total"], *([NAMES[i], *(w or "" for w in FLOW[i]), 1] for i in range(N))]
    path = save_workbook(tmp_path / "book.xlsx", OD=[*rows, ["Grand Total", *[1] * 6]], Distances=labelled(DISTANCE))
    assert_sample(read_instance(path))


def test_several_fitting_sheets_need_the_flag(tmp_path):
    path = save_workbook(tmp_path / "book.xlsx", Sites=NODES, Old=DEMAND[:3], New=DEMAND)
    with pytest.raises(InputError, match="--sheet 'flow=Old'"):
        read_instance(path)
    with pytest.raises(InputError, match="no sheet 'Newer'"):
        read_instance(path, sheet={"flow": "Newer"})
    instance = read_instance(path, sheet={"flow": "new"})
    assert_sample(instance)
    assert np.array_equal(instance.hub_cost, HUB_COST)


@pytest.mark.parametrize("bad", ["#DIV/0!", "=1+1", -4, "soon", True])
def test_bad_cells_are_named(bad, tmp_path):
    flows = labelled(FLOW)
    flows[2][3] = bad
    with pytest.raises(InputError, match="sheet 'flow', cell D3"):
        read_instance(save_workbook(tmp_path / "book.xlsx", flow=flows, distance=labelled(DISTANCE)))


def test_sheets_of_different_sizes_are_refused(tmp_path):
    with pytest.raises(InputError, match="covers 4 nodes"):
        read_instance(save_workbook(tmp_path / "book.xlsx", flow=FLOW.tolist(), distance=DISTANCE[1:, 1:].tolist()))


def test_a_matrix_of_flows_cut_short_is_not_read_as_zeros(write):
    nodes = write(text(NODES, ","), "nodes.csv")
    with pytest.raises(InputError, match="cut short"):
        read_instance(write(text(labelled(FLOW), ",").rsplit(",", 2)[0]), node_table=nodes)


@pytest.mark.parametrize(
    "content",
    [
        text([[N], *FAILURE.tolist()]),
        text(FAILURE.reshape(-1, 1).tolist()),
        text(np.triu(FAILURE).tolist()),
        text([row[: i + 1] for i, row in enumerate(FAILURE.tolist())]),
        text([row[i:] for i, row in enumerate(FAILURE.tolist())]),
        text([[""] * i + row[i:] for i, row in enumerate(FAILURE.tolist())], ","),
        text(labelled(FAILURE), ";", lambda p: f"{100 * p:.2f}%"),
        text(labelled(FAILURE, range(1, N + 1))),
        text([["from", "to", "p"], *([NAMES[i], NAMES[j], FAILURE[i, j]] for i in range(N) for j in range(i, N))], ","),
    ],
)
def test_side_matrices(content, write):
    instance = read_instance(write(text(DEMAND, ","), "demand.csv"), failure=write(content))
    assert instance.failure == pytest.approx(FAILURE)


@pytest.mark.parametrize(
    "content",
    [
        text([HUB_COST.tolist()], ","),
        text([[N], HUB_COST.tolist()]),
        text([["cost"], *HUB_COST[:, None].tolist()]),
        text(list(enumerate(HUB_COST, 1))[::-1]),
        "".join(f"{cost:,}\n".replace(",", " ") for cost in HUB_COST),
        text(NODES, ","),
    ],
)
def test_side_vectors_are_cut_with_the_nodes(content, write):
    instance = read_instance(write(text(DEMAND, ","), "demand.csv"), hub_costs=write(content), nodes=3)
    assert np.array_equal(instance.hub_cost, HUB_COST[:3])


@pytest.mark.parametrize(
    ("option", "content", "message"),
    [
        ("hub_costs", "1\n2\n3\n", "covers 3 nodes, but 5"),
        ("hub_costs", "1\n" * 9, "--nodes"),
        ("failure", text((FAILURE * 5).tolist()), "line 5, field 5: the failure probability is 1.0625"),
        ("failure", text(FAILURE[:-1].tolist()), "square"),
        ("failure", text(FAILURE.tolist(), ",").replace("0.0125", "", 1), "line 1, field 1.*missing"),
    ],
)
def test_bad_side_files_are_refused(option, content, message, write):
    with pytest.raises(InputError, match=rf"data\.txt.*{message}"):
        read_instance(write(text(DEMAND, ","), "demand.csv"), **{option: write(content)})
