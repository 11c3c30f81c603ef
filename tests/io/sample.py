"""One small instance, written in every way."""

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
