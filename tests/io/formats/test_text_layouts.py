import numpy as np
import pytest

from bnc import InputError, read_instance
from tests.io.sample import AP, DISTANCE, FLOW, HUB_COST, ROWS, TRAILER, XY, N, assert_sample, text
from tests.support import ROOT

STRAIGHT = np.hypot(*(XY[:, None] - XY).T) / 1000
COSTS = HUB_COST[:, None].tolist()
TWO = [*FLOW.tolist(), *DISTANCE.tolist()]


def rewrapped(rows, width):
    numbers = [number for row in rows for number in row]
    return [numbers[start : start + width] for start in range(0, len(numbers), width)] if width else rows


@pytest.mark.parametrize("width", [None, 1, 2, 4, 7, 1000])
@pytest.mark.parametrize("tail", [[], TRAILER, TRAILER + COSTS, TRAILER + COSTS + [[7.5]] * N, COSTS])
def test_ap_with_any_wrapping_and_tail(tail, width, write):
    instance = read_instance(write(text(rewrapped(AP + tail, width))))
    assert_sample(instance, STRAIGHT)
    assert np.array_equal(instance.hub_cost, HUB_COST) == (len(tail) > 4)
    assert sum("not used" in notice for notice in instance.notices) == (tail[:4] == TRAILER)


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize(
    "heading", ["", "The data show i, j, Wij and Cij\nfor 5 nodes, from 1987\n\nparam: W C :=\n", "5\n"]
)
def test_rows_in_any_order(first, heading, write):
    rows = [[i - 1 + first, j - 1 + first, *rest] for i, j, *rest in ROWS]
    np.random.default_rng(0).shuffle(rows)
    assert_sample(read_instance(write(heading + text(rows).rstrip() + ";\n")))


def test_a_header_gives_the_order_of_columns(write):
    assert_sample(read_instance(write(text([["i", "j", "distance", "flow"], *([i, j, d, w] for i, j, w, d in ROWS)]))))


def test_swapped_columns_are_not_read_silently(write):
    random = np.random.default_rng(0)
    rows = [[i, j, abs(i - j), random.integers(1000) ** 2] for i in range(1, 9) for j in range(1, 9)]
    with pytest.raises(InputError, match="--format rows"):
        read_instance(write(text(rows)))


@pytest.mark.parametrize("width", [None, 3])
@pytest.mark.parametrize("head", [[], [[N]], [[N, 3, 0.2]]])
def test_two_matrices_need_the_flag(head, width, write):
    path = write(text(head + rewrapped(TWO, width)))
    with pytest.raises(InputError, match="--format flow-distance or --format distance-flow"):
        read_instance(path)
    assert_sample(read_instance(path, format="flow-distance"))
    assert np.array_equal(read_instance(path, format="distance-flow").distance, FLOW)


def test_captions_settle_the_order_of_two_matrices(write):
    assert_sample(read_instance(write(text([[N], ["Distances"], *TWO[N:], ["Flow", "matrix"], *TWO[:N]]))))


@pytest.mark.parametrize(("rows", "layout"), [(AP, None), (ROWS, None), ([[N], *TWO], None), (TWO, "flow-distance")])
def test_a_file_cut_after_any_number_is_refused(rows, layout, write):
    whole = text(rows)
    ends = [at for at, char in enumerate(whole.rstrip()) if char in " \n"]
    for end in ends[4:]:
        with pytest.raises(InputError, match=r"data\.txt"):
            read_instance(write(whole[:end]), format=layout)


@pytest.mark.parametrize("lines", [1, 2, 3, 5, 6, 7])
def test_ap_cut_within_its_tail_is_refused(lines, write):
    with pytest.raises(InputError, match="cut short"):
        read_instance(write(text(AP + (TRAILER + COSTS)[:lines])))


@pytest.mark.parametrize("bad", ["nan", "-3", "inf", "x7", "1e999", "1_0", "1.2.3"])
@pytest.mark.parametrize(("rows", "line", "field"), [(AP, 8, 1), (AP, 9, 3), (ROWS, 1, 3), (ROWS, 7, 4)])
def test_bad_numbers_are_located(bad, rows, line, field, write):
    rows = [list(row) for row in rows]
    rows[line - 1][field - 1] = bad
    if field == 4 and bad in ("inf", "1e999"):
        assert any("no direct connection" in notice for notice in read_instance(write(text(rows))).notices)
        return
    with pytest.raises(InputError, match=f"line {line}, field {field}"):
        read_instance(write(text(rows)))


def test_rows_of_numbers_are_not_searched_for_headers(monkeypatch):
    tried = []
    monkeypatch.setattr("bnc.io.cells.table.fit", lambda title, role: tried.append(title) or 0)
    assert read_instance(ROOT / "instances/towns25.txt").n == 25
    assert tried == []
