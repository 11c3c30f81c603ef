from typing import Any

from cffi import FFI

class _Library:
    BNC_DESIGN_HUBS: int
    BNC_OK: int
    BNC_NO_MEMORY: int
    def bnc_cut_tree(
        self, nodes: int, edges: int, ends: Any, capacity: Any, parent: Any, weight: Any, below: Any, /
    ) -> int: ...
    def bnc_routing_cuts(self, costs: Any, demand: Any, point: Any, first: int, last: int, cuts: Any, /) -> int: ...
    def bnc_onward_costs(self, costs: Any, first: int, last: int, onward: Any, /) -> int: ...
    def bnc_price_network(
        self, costs: Any, demand: Any, groups: int, links: int, ends: Any, group_cost: Any, /
    ) -> int: ...
    def bnc_price_chains(
        self, costs: Any, demand: Any, first: int, last: int, links: int, ends: Any, negligible: float, result: Any, /
    ) -> int: ...
    def bnc_bundle_ascent(self, bundle: Any, sweeps: int, /) -> int: ...
    def bnc_reroute(self, backbone: Any, outcomes: int, alive: Any, cost: Any, component: Any, /) -> int: ...
    def bnc_local_search(
        self, land: Any, candidates: int, candidate: Any, moves: int, work: float, seed: int, best: Any, /
    ) -> int: ...

ffi: FFI
lib: _Library
