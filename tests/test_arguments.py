"""Public functions take what a user would naturally pass, or raise InputError."""

import inspect

import pytest

import bnc


@pytest.fixture(scope="module")
def instance():
    return bnc.read_instance("towns10.json")


@pytest.fixture(scope="module")
def solution(instance):
    return bnc.solve(instance, "backup")


@pytest.mark.parametrize("form", [tuple, list, set, lambda hubs: hubs[1:], lambda hubs: sorted(hubs)[:1]])
def test_a_solutions_hubs_mean_those_nodes(solution, form):
    hubs = form(solution.hubs)
    restrictions = bnc.read_instance("towns10.json", open_hubs=hubs, candidates=hubs).restrictions
    assert restrictions.open_hubs == restrictions.candidates == tuple(sorted(hubs))


def test_plain_numbers_count_from_one_and_names_serve_too(instance, solution):
    for hubs in ([hub + 1 for hub in solution.hubs], solution.hub_names, solution):
        assert bnc.read_instance("towns10.json", open_hubs=hubs).restrictions.open_hubs == solution.hubs
    for links in (solution.links, solution.link_names, solution):
        assert bnc.read_instance("towns10.json", open=links).restrictions.open_links == solution.links
    assert instance.network(links=solution.link_names) == solution.network


def test_a_sweep_keeps_a_solutions_hubs_together(solution):
    (row,) = bnc.sweep({"instance": "towns10.json", "model": "backup", "open_hubs": solution.hubs})
    assert row["hub_names"] == "; ".join(solution.hub_names)
    assert row["links_between_hubs"] == row["link_count"] - row["loop_count"]
    with pytest.warns(UserWarning, match="each run takes one"):
        assert len(bnc.sweep({"instance": "towns10.json", "open_hubs": [1, 2]})) == 2


def test_a_solution_brings_its_model(instance, solution, tmp_path):
    bnc.write_solution(solution, path := tmp_path / "plan.json")
    for result in (solution, path, bnc.read_solution(path)):
        assert bnc.check(instance, result).costs.total == pytest.approx(solution.objective)
        assert bnc.solve(instance, "backup", start=result).objective == pytest.approx(solution.objective)
    assert bnc.Routes(instance, solution).expected_cost == pytest.approx(solution.costs.routing)
    assert bnc.compare(instance, lambdas=2, networks={"a": str(path)}).designs[-1].network == solution.network


@pytest.mark.parametrize("name", ["solve", "check", "simulate", "compare", "tables", "to_networkx", "plot", "Routes"])
@pytest.mark.parametrize("wrong", [3.5, "nonsense", [1, 2, 3.5], Ellipsis], ids=str)
def test_a_wrong_argument_is_an_input_error(name, wrong, instance, solution):
    function = getattr(bnc, name)
    parameters = inspect.signature(function).parameters
    good = {"instance": instance, "network": solution, "solution": solution}
    good = {key: value for key, value in good.items() if key in parameters}
    for parameter in parameters.keys() - {"beta", "expected", "allocation"}:
        with pytest.raises(bnc.InputError):
            function(**(good | {parameter: wrong}))


@pytest.mark.parametrize(
    "call",
    [
        lambda: bnc.read_instance(5),
        lambda: bnc.read_instance("towns10.json", hub_cost=5),
        lambda: bnc.make_instance([[0]], [[0]], names="A"),
        lambda: bnc.read_solution(5),
        lambda: bnc.write_solution("plan.json", None),
        lambda: bnc.Network(["Berlin"], []),
        lambda: bnc.Limits(seconds="5"),
        lambda: bnc.Checkpoints(save=5),
        lambda: bnc.Trials(scenarios=5),
        lambda: bnc.sweep(5),
    ],
)
def test_other_wrong_arguments(call):
    with pytest.raises(bnc.InputError):
        call()
