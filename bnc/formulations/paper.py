"""The four-index formulations of Blanco, Fernández and Hinojosa, with the cutsets corrected.

Numbers in brackets are the paper's. By its halving, a commodity has one variable for each link, at the
cost of the cheaper direction.
"""

import os
from collections.abc import Mapping

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.data.method import Method
from bnc.data.network import Network
from bnc.engine import Columns, Heuristic, Problem, Row, Rows
from bnc.engine.stages import implication_rows
from bnc.errors import InputError
from bnc.formulations.design_columns import DesignColumns
from bnc.formulations.design_rows import cutset_separators, hub_count_rows, link_rows
from bnc.models.costing import Costing

_MOST_CLUSTERS = 8
# Rounded up from the peak memory of the three engines while they solve the root.
_BYTES_PER_COLUMN_OR_ROW = 4500
_BYTES_PER_ENTRY = 700


def require_paper_model(costing: Costing) -> None:
    """Refuses what the paper has no formulation for."""
    if costing.spokes:
        raise InputError(
            "the paper's formulation lets every node use every hub, so it cannot take --allocation, --max-spoke or "
            "--capacity; solve without --formulation paper, or leave those out"
        )
    if costing.model.prices_failures:
        raise InputError(
            f"the paper has no formulation of the {costing.model.kind} model, which would need a column for every "
            "chain in every outcome; solve it without --formulation paper, or choose another --model"
        )


class PaperFormulation:
    """After the design's columns come blocks of commodities × links: x, and for `backup` x̄, then P or each ξ."""

    def __init__(self, costing: Costing, design: DesignColumns, method: Method) -> None:
        require_paper_model(costing)
        instance = costing.instance
        self.design = design
        self._costing = costing
        self._strengthen = method.strengthen
        self._origin, self._destination = np.nonzero(instance.flow)
        self._shape = len(self._origin), len(design.links)
        self._ends = design.hubs[design.links].T
        self._p: Floats = instance.failure[self._ends[0], self._ends[1]]
        self._factor: Floats = costing.paths.factor[self._ends[0], self._ends[1]]
        self._levels, self._cluster = np.unique(self._p, return_inverse=True)
        self.linearization = self._choose(method.linearization) if costing.paths.with_backup else None
        extra = {"general": ["P"], "clustered": [f"xi{s + 1}" for s in range(len(self._levels))]}
        self._blocks = ["x", "xbar", *extra.get(self.linearization, [])] if self.linearization else ["x"]
        self.width = design.width + len(self._blocks) * self._shape[0] * self._shape[1]
        self._refuse_if_too_large()
        self._cost = self._path_costs()

    def problem(self, heuristics: Mapping[str, Heuristic]) -> Problem:
        """All rows but the cutsets, which are separated."""
        design = self.design
        needs = self._costing.needs
        counts = [len(design.hubs), len(design.links), self.width - design.width]
        binary = design.width + min(len(self._blocks), 2) * self._cost.size
        columns = Columns(
            np.concatenate([design.costs(self._costing), *(cost.ravel() for cost in self._block_costs())]),
            lower=np.pad(design.least(needs.restrictions), (0, counts[2])),
            integer=np.arange(self.width) < binary,
            priority=np.repeat([2, 1, 0], counts),
        )
        rows = [implication_rows(design.implications()), Rows.of(self._design_rows()), *self._routing_rows()]
        return Problem(columns, Rows.stack(rows), required=cutset_separators(design, needs), heuristics=heuristics)

    def vector(self, network: Network) -> Floats:
        """The network with its best routes."""
        x = self.design.vector(network, self.width)
        links = np.flatnonzero(x[len(self.design.hubs) : self.design.width])
        cost = self._cost[:, links]
        p = self._p[links]
        everyone = np.arange(self._shape[0])
        if not self.linearization:
            x[self._block(0)[everyone, links[(cost * self._factor[links]).argmin(axis=1)]]] = 1
            return x
        first, second = np.argsort(cost, axis=1)[:, :2].T
        other = np.where(np.arange(len(links)) == first[:, None], second[:, None], first[:, None])
        primary = ((1 - p) * cost + p * np.take_along_axis(cost, other, axis=1)).argmin(axis=1)
        backup = links[other[everyone, primary]]
        primary = links[primary]
        x[self._block(0)[everyone, primary]] = x[self._block(1)[everyone, backup]] = 1
        if self.linearization == "general":
            x[self._block(2)[everyone, backup]] = self._p[primary]
        elif self.linearization == "clustered":
            x[self._block(2)[everyone, backup] + self._cluster[primary] * self._cost.size] = 1
        return x

    def names(self) -> list[str]:
        """One for each column, with nodes numbered from 1."""
        links = [f"{k}_{l}" for k, l in (self._ends.T + 1).tolist()]
        pairs = [f"{o + 1}_{d + 1}" for o, d in zip(self._origin, self._destination, strict=True)]
        routing = [f"{block}_{pair}_{link}" for block in self._blocks for pair in pairs for link in links]
        return [*(f"z_{hub + 1}" for hub in self.design.hubs), *(f"y_{link}" for link in links), *routing]

    def _choose(self, linearization: str) -> str:
        levels = len(self._levels)
        if linearization == "equal" and levels > 1:
            raise InputError(f"--linearization equal needs one failure probability, not {levels}; choose another")
        if linearization != "auto":
            return linearization
        return "equal" if levels == 1 else "clustered" if levels <= _MOST_CLUSTERS else "general"

    def _refuse_if_too_large(self) -> None:
        commodities, links = self._shape
        entries = 5 * self.width + (commodities * links**2 if len(self._blocks) > 2 else 0)
        needed = 2 * self.width * _BYTES_PER_COLUMN_OR_ROW + entries * _BYTES_PER_ENTRY
        if needed > (memory := physical_memory()):
            raise InputError(
                f"{self._costing.instance.name}: the paper's formulation has {self.width:,} columns and about "
                f"{entries:,} entries, which take some {needed / 2**30:,.0f} GB of memory where there are "
                f"{memory / 2**30:.0f}; use fewer nodes (--nodes), or solve the projected formulation"
            )

    def _block(self, number: int) -> Ints:
        first = self.design.width + number * self._cost.size
        return np.arange(first, first + self._cost.size).reshape(self._shape)

    def _path_costs(self) -> Floats:
        paths = self._costing.paths
        collect = paths.collect[self._origin]
        deliver = paths.deliver[self._destination]
        one_way = [collect[:, k] + paths.transfer[k, l] + deliver[:, l] for k, l in (self._ends, self._ends[::-1])]
        return np.asarray(self._costing.instance.flow[self._origin, self._destination][:, None] * np.minimum(*one_way))

    def _block_costs(self) -> list[Floats]:
        cost = self._cost
        p = self._p
        if self.linearization is None:
            return [self._factor * cost]
        if self.linearization == "equal":
            return [(1 - p) * cost, p * cost]
        weights = [1.0] if self.linearization == "general" else self._levels
        return [(1 - p) * cost, np.zeros(self._shape), *(weight * cost for weight in weights)]

    def _design_rows(self) -> list[Row]:
        """The paper has no row for the number of hubs. Without commodities, nothing else would open one."""
        design = self.design
        needs = self._costing.needs
        idle = not self._shape[0]
        counts = hub_count_rows(design, needs)
        rows = []
        if self._strengthen or idle:
            rows = counts
        elif needs.hubs or needs.max_hubs or needs.hubs_from > 1 or needs.min_cut > 0:
            rows = counts[:1]
        return rows + (link_rows(design, needs) if needs.cutsets or idle else [])

    def _routing_rows(self) -> list[Rows]:
        hubs = len(self.design.hubs)
        routes = [self._block(number) for number in range(2 if self.linearization else 1)]
        y = np.broadcast_to(hubs + np.arange(self._shape[1]), self._shape)
        rows = [Rows.uniform(block, 1, 1, 1) for block in routes]  # (1.1), (1.2), (2.1)
        rows.append(_against(np.stack(routes, axis=2), 1, y, upper=0))  # (1.3), (1.4), (2.2), (2.3)
        if self.linearization or self._strengthen:
            for block in routes:  # (1.7), (1.8)
                at_hub = (block[:, (self.design.links == k).any(axis=1)] for k in range(hubs))
                rows += [_against(columns, 1, np.full(len(block), k), upper=0) for k, columns in enumerate(at_hub)]
        if self.linearization == "general":
            rows.append(self._product_rows(self._block(2), routes[0], self._p))  # (1.12)
            rows.append(Rows.uniform(self._block(2), 1, upper=self._p.max(initial=0)))  # (1.14)
        elif self.linearization == "clustered":
            xi = [self._block(2 + s) for s in range(len(self._levels))]
            rows += [self._product_rows(block, routes[0][:, self._cluster == s], 1) for s, block in enumerate(xi)]
            rows.append(_against(np.stack(xi, axis=2), 1, routes[1], lower=0, upper=0))
        return rows

    def _product_rows(self, product: Ints, primaries: Ints, weights: Floats | float) -> Rows:
        """product[r, e] ≥ Σ weights · primaries[r] + x̄[r, e] - 1."""
        summed = np.broadcast_to(primaries[:, None, :], (*self._shape, primaries.shape[1]))
        columns = np.concatenate([summed, self._block(1)[:, :, None]], axis=2)
        return _against(columns, np.append(np.broadcast_to(weights, primaries.shape[1]), 1), product, upper=1)


def physical_memory() -> float:
    """In bytes, or a guess where the system does not say."""
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") if hasattr(os, "sysconf") else 8 * 2**30


def _against(columns: Ints, values: Floats | float, other: Ints, lower: float = -np.inf, upper: float = 0) -> Rows:
    """Rows on Σ values · columns - other, summed over the last axis."""
    width = columns.shape[-1]
    both = np.concatenate([columns, other[..., None]], axis=-1).reshape(-1, width + 1)
    return Rows.uniform(both, np.append(np.broadcast_to(values, width), -1), lower, upper)
