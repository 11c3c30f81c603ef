"""The models side by side: what each network costs, and what its protection buys."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from functools import cache
from statistics import fmean
from typing import Any

from bnc.atomic import StrPath
from bnc.data.arguments import as_settings
from bnc.data.connectivity import edge_connectivity
from bnc.data.instance import Instance
from bnc.data.method import Method
from bnc.data.model import Model, model_on
from bnc.data.network import Network
from bnc.data.notebook import facts_html
from bnc.data.solution import Solution
from bnc.data.spokes import with_spokes
from bnc.data.validation import require_whole
from bnc.engine import Limits, Observer, Status
from bnc.errors import InputError
from bnc.io.arguments import instance_from, result_from
from bnc.solving.solver import solve
from bnc.study.comparing.envelope import Line, Range, cheapest_ranges
from bnc.study.failures.simulation import Simulation, Trials, simulate
from bnc.study.networks.routed_network import RoutedNetwork
from bnc.verify.checker import require_usable

MEAN = "mean"
"""Stands for the mean of the scenarios."""
_BASE = Model("unprotected")


@dataclass(frozen=True)
class Design:
    """One model's result, or a network of your own. Without a network there is no simulation, and no figures."""

    label: str
    network: Network | None
    simulation: Simulation | None
    setup_cost: float | None
    """Of its hubs and links."""
    solution: Solution | None
    """None for a network that was given."""

    @property
    def name(self) -> str:
        """The label, corrected where a network that had to be well connected would be called unprotected."""
        if self.solution and self.label == _BASE.label and self.solution.model.min_cut:
            return f"connectivity {self.solution.model.min_cut} alone"
        return self.label

    @property
    def operating_cost(self) -> float | None:
        """Hubs, links and routing over the cheapest chains while nothing fails: the same measure for every design."""
        return (
            self.setup_cost + self.simulation.intact_cost if self.simulation and self.setup_cost is not None else None
        )

    @property
    def densities(self) -> tuple[float, float] | None:
        """The paper's I1 and I2: the share of possible links that are open, with and without loops."""
        if (network := self.network) is None:
            return None
        hubs = len(network.hubs)
        links = len(network.links)
        return 2 * links / (hubs * (hubs + 1)), 2 * (links - network.loops) / (hubs * (hubs - 1) or 1)


class Comparison:
    """What `compare` returns. `designs` has each model's, then each given network's; `ranking` the distinct ones.

    A design has a `label`, `network`, `solution`, `simulation`, `setup_cost` and `operating_cost`.
    """

    def __init__(
        self,
        instance: Instance,
        solutions: Sequence[Solution],
        trials: Trials,
        networks: Mapping[str, Network] | None = None,
    ) -> None:
        self.instance = instance
        self.trials = trials.on(instance)
        simulated = cache(lambda network: simulate(instance, network, trials))

        def design(label: str, network: Network | None, solution: Solution | None) -> Design:
            if network is None:
                return Design(label, None, None, None, solution)
            simulation = simulated(network)
            setup = instance.hub_cost[list(network.hubs)].sum() + sum(
                instance.link_cost[link] for link in network.links
            )
            return Design(label, network, simulation, float(setup), solution)

        self.designs = [design(solution.model.label, solution.network, solution) for solution in solutions]
        self.designs += [design(name, network, None) for name, network in (networks or {}).items()]
        first_of = {each.network: each for each in reversed(self.designs) if each.network}
        self.ranking = sorted(first_of.values(), key=lambda each: (each.operating_cost, self.designs.index(each)))
        self.direct_cost = instance.direct_cost
        self.views = (MEAN, *self.trials.scenarios)

    def __repr__(self) -> str:
        return (
            "\n".join(
                [
                    f"<Comparison for {self.instance.name!r}",
                    *(f"  {name}: {text}" for name, text in self._facts().items()),
                ]
            )
            + ">"
        )

    def _repr_html_(self) -> str:
        return facts_html(f"{self.instance.name}: designs by operating cost", self._facts())

    def _facts(self) -> dict[str, str]:
        return {
            self.title(each): f"operating cost {each.operating_cost:,.2f}, {len(each.network.hubs)} hubs, "
            f"edge connectivity {edge_connectivity(each.network)}"
            for each in self.ranking
            if each.network
        }

    def table(self) -> list[dict[str, Any]]:
        """A row for each design, which `pandas.DataFrame` accepts. A figure that a design lacks is None."""
        return [self._row(design) for design in self.designs]

    def _row(self, design: Design) -> dict[str, Any]:
        network = design.network
        row: dict[str, Any] = {
            "design": design.name,
            "status": design.solution.status.value if design.solution else "given",
            "hubs": network and "; ".join(map(self.instance.name_of, network.hubs)),
            "links": network and len(network.links) - network.loops,
            "edge_connectivity": network and edge_connectivity(network),
            "hubs_and_links_cost": design.setup_cost,
            "operating_cost": design.operating_cost,
            "total_cost": design.solution and design.solution.objective,
            "price_of_robustness": self.price_of_robustness(design),
        }
        for name in self.trials.scenarios:
            result = design.simulation and design.simulation.scenarios[name]
            row[f"{name}_routable"] = result and result.routable
            row[f"{name}_delivered"] = result and result.delivered
        return row

    def title(self, design: Design) -> str:
        """The labels of all designs with this one's network."""
        return ", ".join(
            each.name for each in self.designs if each is design or (design.network and each.network == design.network)
        )

    def plan_of(self, design: Design) -> RoutedNetwork:
        """A design that has a network, ready to be drawn."""
        assert design.network is not None
        return RoutedNetwork.of(self.instance, design.solution or design.network)

    def price_of_robustness(self, design: Design) -> float | None:
        """How much more its hubs and links cost than the unprotected network's: 0.5 is half as much again."""
        base = next((each.setup_cost for each in self.designs if each.label == _BASE.label), None)
        return design.setup_cost / base - 1 if base and design.setup_cost is not None else None

    def phi(self, view: str = MEAN) -> dict[str, Line]:
        """Φ(q) of each design that has a network, in one scenario or their mean."""
        lines = {}
        for design in self.designs:
            if design.simulation and design.setup_cost is not None:
                results = [result for name, result in design.simulation.scenarios.items() if view in (name, MEAN)]
                routed = fmean(result.delivered_routing for result in results)
                stranded = fmean(result.cut_off_direct for result in results)
                lines[design.label] = Line(design.setup_cost + routed + stranded, stranded)
        return lines

    def cheapest(self, view: str = MEAN) -> list[Range]:
        """Which design has the least Φ(q), for which q."""
        return cheapest_ranges(self.phi(view))


def compare(
    instance: Instance,
    *,
    lambdas: Sequence[int] = (2, 3, 4),
    beta: float = 1.0,
    hubs: int | None = None,
    connectivity: int = 0,
    allocation: int | str | None = None,
    min_hubs: int | None = None,
    max_hubs: int | None = None,
    expected: bool = False,
    networks: Mapping[str, Network | Solution | StrPath] | None = None,
    limits: Limits | None = None,
    trials: Trials | None = None,
    threads: int | None = None,
    watch: Callable[[Model], AbstractContextManager[Iterable[Observer]]] = lambda _: nullcontext(()),
) -> Comparison:
    """Solves `unprotected`, `backup` and each of the `lambdas`, and simulates failures on their networks.

    `beta`, `hubs`, `min_hubs`, `max_hubs`, `connectivity` and `allocation` are as in `Model`. With a limit on
    allocation there is no `backup`. `expected` adds that model, and `networks` your own, by name:
    networks, solutions or files.
    `limits` and `threads` apply to each solve, and `trials` to the simulations. `watch` gives each solve's observers.
    """
    instance = instance_from(instance)
    limits = as_settings(limits, Limits, "limits")
    trials = as_settings(trials, Trials, "trials")
    if not isinstance(networks, Mapping | None) or not callable(watch):
        raise InputError('networks must be a dict, such as {"today": "today.json"}, and watch a function')
    base = Model(
        "unprotected", hubs=hubs, min_hubs=min_hubs, max_hubs=max_hubs, min_cut=connectivity, allocation=allocation
    )
    given = {
        str(name): with_spokes(instance, result_from(value, instance, str(name))[0], base)
        for name, value in (networks or {}).items()
    }
    method = Method(threads=threads)
    listed: list[Any] = list(lambdas) if isinstance(lambdas, Iterable) else [lambdas]
    for lam in listed:
        require_whole(lam, "--lambdas", 2)
    models = [
        base,
        *([replace(base, kind="backup")] if model_on(instance, base).allocation == "multiple" else []),
        *(replace(base, kind="lambda", lam=lam, beta=beta) for lam in sorted(set(listed))),
    ]
    if expected:
        models.append(replace(base, kind="expected"))
    for name, network in given.items():
        require_usable(instance, network, name)
        if name in (model.label for model in models):
            raise InputError(f"--network {name}: a design has that name already; choose another")
    solutions: list[Solution] = []
    for model in models:
        if solutions and solutions[-1].status is Status.INTERRUPTED:
            solutions.append(Solution(status=Status.INTERRUPTED, model=model))
            continue
        with watch(model) as observers:
            solutions.append(solve(instance, model, limits=limits, method=method, observers=observers))
    return Comparison(instance, solutions, trials, given)
