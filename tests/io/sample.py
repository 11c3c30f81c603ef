"""One small instance, written in every way."""

import json

import numpy as np
import openpyxl

NAMES = ["Zürich", "São Paulo", "Köln", "New York", "Málaga"]
N = len(NAMES)
_random = np.random.default_rng(1)
XY = _random.integers(0, 60000, (N, 2)) + 0.5
FLOW = np.round(_random.uniform(10, 5000, (N, N)), 2) * (1 - np.eye(N))
DISTANCE = np.round(np.hypot(*(XY[:, None] - XY).T) / 20, 1)
HUB_COST = np.round(_random.uniform(1e4, 9e4, N), 2)
FAILURE = np.round(np.add.outer(np.arange(N), np.arange(N)) / 40 + 0.0125, 4)
PAIRS = [(i, j) for i in range(N) for j in range(N)]

AP = [[N], *XY.tolist(), *FLOW.tolist()]
TRAILER = [[3], [3.0], [0.75], [2.0]]
ROWS = [[i + 1, j + 1, FLOW[i, j], DISTANCE[i, j]] for i, j in PAIRS]
DEMAND = [["origin", "destination", "flow", "distance"]]
DEMAND += [[NAMES[i], NAMES[j], FLOW[i, j], DISTANCE[i, j]] for i, j in PAIRS if i != j]
NODES = [["name", "x", "y", "hub cost"], *([NAMES[i], *XY[i], HUB_COST[i]] for i in range(N))]


def labelled(matrix, labels=NAMES, corner="", order=range(N)):
    return [[corner, *(labels[j] for j in order)], *([labels[i], *matrix[i, list(order)]] for i in order[::-1])]


def text(rows, delimiter=" ", number=str):
    def cell(value):
        shown = number(value) if isinstance(value, float) else str(value)
        return f'"{shown}"' if delimiter in shown else shown

    return "".join(delimiter.join(map(cell, row)) + "\n" for row in rows)


def save_workbook(path, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    workbook.save(path)
    return path


def assert_sample(instance, distance=DISTANCE):
    assert np.array_equal(instance.flow, FLOW)
    assert np.allclose(instance.distance, distance)


PAIR_LINES = [[N], *([FLOW[pair], DISTANCE[pair]] for pair in PAIRS)]
BLOCKS = [[N], ["DISTANCE"], *([i, j, d] for i, j, _, d in ROWS), ["DEMAND"], *(row[:3] for row in ROWS)]
TNTP_TRIPS = f"<NUMBER OF ZONES> {N}\n<TOTAL OD FLOW> {FLOW.sum():.2f}\n<END OF METADATA>\n\n~ a comment\n" + "".join(
    f"Origin \t{i + 1}\n" + "".join(f"  {j + 1} :  {FLOW[i, j]};" for j in range(N)) + "\n" for i in range(N)
)
TNTP_NODES = "Node\tX\tY\t;\n" + "".join(f"{i + 1}\t{x}\t{y}\t;\n" for i, (x, y) in enumerate(XY))
ROADS = [
    (6, 1, 1),
    (1, 6, 2),
    (1, 2, 1),
    (2, 3, 1),
    (1, 3, 50),
    *((a, b, 10 + a) for k in range(2, 6) for a, b in ((k, 6), (6, k))),
]
TNTP_LINKS = (
    f"<NUMBER OF LINKS> {len(ROADS)}\n<FIRST THRU NODE> 1\n<END OF METADATA>\n~ init term capacity length ;\n"
    + "".join(f"\t{a}\t{b}\t900.5\t{length}\t{2 * length}\t0.15\t4\t0\t0\t1\t;\n" for a, b, length in ROADS)
)
DEGREES = np.round(XY / 1000, 2)
SNDLIB = (
    "?SNDlib native format; type: network; version: 1.0\n# NODES (\nNODES (\n"
    + "".join(f"  N{i} ( {x} {y} )\n" for i, (x, y) in enumerate(DEGREES))
    + ")\nLINKS (\n  L1 ( N0 N1 ) 0.00 0.00 0.00 156.00 ( 155.00 156.00 )\n)\nDEMANDS (\n"
    + "".join(f"  D{i}_{j} ( N{i} N{j} ) 1 {FLOW[i, j]} UNLIMITED\n" for i, j in PAIRS if i != j)
    + ")\nADMISSIBLE_PATHS (\n  D0_1 (\n    P_0 ( L1 )\n  )\n)\n"
)
_POINTS = [
    {
        "type": "Feature",
        "properties": {"name": name, "hub_cost": cost},
        "geometry": {"type": "Point", "coordinates": point},
    }
    for name, cost, point in zip(NAMES, HUB_COST, DEGREES.tolist(), strict=True)
]
GEOJSON = json.dumps({"type": "FeatureCollection", "features": _POINTS})
