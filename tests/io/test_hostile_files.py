"""Limits, and the rule that any bytes give an instance or our own error."""

import io
import json
import os
import random
import zipfile

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from bnc import InputError, Instance, read_instance
from bnc.io.cells.limits import MAX_FILE_BYTES
from tests.io import sample
from tests.io.sample import AP, DEMAND, DISTANCE, FAILURE, FLOW, NODES, ROWS, TRAILER, labelled, save_workbook, text

NATIVE = {"format": "bnc-instance", "version": 1, "flow": [[0, 1], [2, 0]], "distance": [[0, 3], [3, 0]]}
SAMPLES = [
    text(sample.PAIR_LINES),
    text(sample.BLOCKS),
    *(sample.TNTP_TRIPS, sample.TNTP_NODES, sample.TNTP_LINKS, sample.SNDLIB, sample.GEOJSON),
    text(AP + TRAILER),
    text(ROWS),
    text(DEMAND, ";"),
    text(NODES, ","),
    text(labelled(FLOW), "\t"),
    text(labelled(FLOW, range(5)), ","),
    text(FAILURE.tolist()),
    text([[5], *FLOW.tolist(), *DISTANCE.tolist()]),
    json.dumps(NATIVE | {"names": ["a", "b"], "hub_cost": [None, 1], "coordinates": [[0, 1], [1, 1]]}),
]
PIECES = [
    *'\n\t ,;"0159-.e[]{}%#',
    "nan",
    "inf",
    "1e300",
    "",
    "total",
    "\n\n",
    "null",
    "from",
    "to",
    "x",
    "\xff",
    "99999999999",
]


def read_every_way(path, demand):
    """The outcomes; anything but an instance or an InputError fails the test."""
    attempts = [(path, {}), (path, {"format": "flow-distance"}), (path, {"distances": path})]
    attempts += [(demand, {option: path}) for option in ("hub_costs", "failure", "node_table", "distances")]
    attempts += [(path, {"drop_unused_nodes": True}), (demand, {"node_table": path, "drop_unused_nodes": True})]
    for file, options in attempts:
        try:
            yield read_instance(file, **options)
        except InputError as error:
            yield error


@pytest.fixture
def survives(write):
    demand = write(text(DEMAND, ","), "demand.csv")
    return lambda content: all(
        isinstance(each, Instance | InputError) for each in read_every_way(write(content), demand)
    )


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.binary(max_size=60) | st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_any_bytes(survives, content):
    assert survives(content)


def test_a_matrix_of_nothing_but_labels_and_totals(write):
    with pytest.raises(InputError, match="no rows of numbers"):
        read_instance(write(text(DEMAND, ","), "demand.csv"), failure=write("0\ntotal"))


@pytest.mark.parametrize("number", range(len(SAMPLES)))
def test_damaged_files(number, survives):
    chance = random.Random(number)
    for _ in range(40):
        content = SAMPLES[number]
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(content) + 1)
            content = content[:at] + chance.choice(PIECES) + content[at + chance.choice([0, 1, 1, 5, 40, 999]) :]
        assert survives(content)


def test_damaged_workbooks(survives, tmp_path):
    path = save_workbook(tmp_path / "book.xlsx", flow=labelled(FLOW), nodes=NODES)
    archive, chance = zipfile.ZipFile(path), random.Random(0)
    assert survives(path.read_bytes()[:-40])
    for _ in range(30):
        victim, damaged = chance.choice([name for name in archive.namelist() if "work" in name]), io.BytesIO()
        with zipfile.ZipFile(damaged, "w") as copy:
            for name in archive.namelist():
                content = archive.read(name)
                at = chance.randrange(len(content))
                copy.writestr(name, content[:at] + b"7" + content[at + 1 :] if name == victim else content)
        assert survives(damaged.getvalue())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 5}, "newer"),
        ({"format": "bnc-solution"}, "give a bnc-instance"),
        ({"flow": None}, "needs"),
        ({"flow": [[0, 1], [2]]}, "flow, row 2"),
        ({"flow": [[0, True], [2, 0]]}, "row 1, column 2"),
        ({"flow": [[0, float("nan")], [2, 0]]}, "row 1, column 2 is nan"),
        ({"distance": [[0]]}, "size 1 × 1"),
        ({"failure": [[0, 2], [2, 0]]}, "from 0 to 1"),
        ({"names": ["a"]}, "names has 1"),
        ({"flow": [[0]] * 2001}, "2001 nodes"),
        ({"flow": json.loads("[" * 30 + "]" * 30)}, "nested deeper"),
    ],
)
def test_bad_native_files(change, message, write):
    with pytest.raises(InputError, match=rf"data\.txt: .*{message}"):
        read_instance(write(json.dumps(NATIVE | change)))


def test_null_forbids_and_coordinates_give_distances(write):
    document = {"flow": NATIVE["flow"], "coordinates": [[0, 0], [3, 4]], "hub_cost": [None, 1], "name": "[" * 50}
    instance = read_instance(write(json.dumps(document)))
    assert instance.distance[0, 1] == 5 and instance.hub_cost.tolist() == [float("inf"), 1]


@pytest.mark.parametrize(
    "content", ["1000000000\n1 2\n3 4\n", "2001\n" + "1 1\n" * 9, text([[i, i + 1, 1, 1] for i in range(1, 2002)])]
)
def test_too_many_nodes(content, write):
    with pytest.raises(InputError, match="1 to 2000"):
        read_instance(write(content))


def test_too_large_a_file(write):
    os.truncate(path := write("5"), MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 400 MB"):
        read_instance(path)


def test_too_large_a_workbook(tmp_path, monkeypatch):
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["XFD1048576"] = 1
    workbook.save(tmp_path / "book.xlsx")
    with pytest.raises(InputError, match="far-off cells"):
        read_instance(tmp_path / "book.xlsx")
    monkeypatch.setattr("bnc.io.cells.workbook.MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more"):
        read_instance(tmp_path / "book.xlsx")
