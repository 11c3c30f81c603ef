"""pandas in, and tables, graphs and figures out."""

import numpy as np
import pandas as pd
import pytest

import bnc
from tests.support import random_arrays

NAMES = ["Yew", "Ash", "Oak", "Elm", "<Fir>"]


@pytest.fixture
def labelled():
    distance, flow, options = random_arrays(3, 5)
    frames = [pd.DataFrame(matrix, NAMES, NAMES) for matrix in (distance, flow)]
    plain = bnc.make_instance(distance, flow, hub_costs=options["hub_costs"])
    return *frames, pd.Series(options["hub_costs"], NAMES), plain


def test_labels_align_whatever_their_order(labelled):
    distance, flow, hub_costs, plain = labelled
    instance = bnc.make_instance(distance, flow.sort_index().sort_index(axis=1), hub_costs=hub_costs.sort_index())
    assert list(instance.names) == NAMES
    assert np.array_equal(instance.flow, plain.flow) and np.array_equal(instance.hub_cost, plain.hub_cost)


def test_labels_that_do_not_match_are_refused(labelled):
    distance, flow, hub_costs, _ = labelled
    with pytest.raises(bnc.InputError, match="Teak"):
        bnc.make_instance(distance, flow.rename(index={"Oak": "Teak"}))
    with pytest.raises(bnc.InputError, match="Oak"):
        bnc.make_instance(distance, flow, hub_costs=hub_costs.drop("Oak"))


def test_a_long_frame(labelled):
    distance, flow, _, plain = labelled
    long = pd.DataFrame({"demand": flow.stack(), "km": distance.stack()}).rename_axis(["from", "to"]).reset_index()
    instance = bnc.read_instance(long)
    assert np.array_equal(instance.flow, plain.flow) and np.allclose(instance.distance, plain.distance)


def test_tables_graph_figure_and_displays(labelled):
    instance = bnc.make_instance(*labelled[:2], open_hubs=["<Fir>"])
    solution = bnc.solve(instance)
    tables = {name: pd.DataFrame(rows) for name, rows in bnc.tables(instance, solution).items()}
    assert tables["links"]["flow"].sum() == pytest.approx(instance.flow.sum())
    graph = bnc.to_networkx(instance, solution)
    assert set(graph) == set(tables["hubs"]["hub"]) and graph.number_of_edges() == len(solution.links)
    assert bnc.plot(instance, solution).axes
    assert "optimal" in repr(solution) and len(repr(instance)) < 300 and "<Fir>" not in solution._repr_html_()


def test_a_sweep_from_a_dict():
    rows = bnc.sweep({"instance": "towns10.json", "connectivity": [0, 3], "open_hubs": "1,2"})
    instance = bnc.read_instance("towns10.json", open_hubs=[1, 2])
    direct = [bnc.solve(instance, bnc.Model(connectivity=k)).objective for k in (0, 3)]
    assert list(pd.DataFrame(rows)["objective"]) == pytest.approx(direct)
