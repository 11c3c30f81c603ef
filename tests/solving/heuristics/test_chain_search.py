import pytest

import bnc
from bnc import Model
from bnc.data.generator import generate_dataset
from bnc.engine.stages import Run
from bnc.solving.heuristics.chain_search import ChainSearch


@pytest.mark.parametrize("allocation", ["multiple", "single", 2])
def test_a_descent_tries_no_change_once_the_time_is_up(monkeypatch, allocation):
    towns = generate_dataset(12)
    instance = bnc.make_instance(towns.distance, towns.flow, hub_costs=2000, link_costs=200)
    descend = ChainSearch._descend
    priced_in_descents = []

    def run_out_of_time(self, best, candidates):
        monkeypatch.setattr(Run, "remaining", lambda _: 0.0)
        priced_before = len(self._values)
        found = descend(self, best, candidates)
        priced_in_descents.append(len(self._values) - priced_before)
        return found

    monkeypatch.setattr(ChainSearch, "_descend", run_out_of_time)
    model = Model("expected", allocation=allocation)
    solution = bnc.solve(instance, model)
    assert set(priced_in_descents) == {0}
    assert solution.status == "time_limit"
    assert bnc.check(instance, solution.network, model).feasible
